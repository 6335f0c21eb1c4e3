# Whoever edits end users can also change their groups, so keep that circle small.
apiVersion: ringfence/v1
kind: Policy
metadata:
  name: few-people-edit-users
spec:
  permission: update
  object: User web pages
  only: [CCMAdministrator]
---
apiVersion: ringfence/v1
kind: Policy
metadata:
  name: the-help-desk-edits-phones
spec:
  permission: update
  object: Phone web pages
  only: [ana, { team: help-desk }, CCMAdministrator]
