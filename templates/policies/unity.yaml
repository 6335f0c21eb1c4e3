# A policy fails every plan that breaks it, whichever role or class the access comes through.
# Besides atMost there are atLeast, and only, which lists who may.
apiVersion: ringfence/v1
kind: Policy
metadata:
  name: few-system-administrators
spec:
  permission: System Administrator
  atMost: 10
  onUnknown: fail # where ringfence cannot tell, the plan fails instead of warning

# To accept a finding of "ringfence scan", give its check and object, and say why:
# ---
# apiVersion: ringfence/v1
# kind: Waiver
# metadata: { name: known-risk }
# spec:
#   check: CHECK-ID
#   object: Kind/NAME
#   reason: Why the risk is accepted
#   until: 2027-06-30
