# A team is one list of people for every system. In any list of members, write: { team: help-desk }
apiVersion: ringfence/v1
kind: Team
metadata:
  name: help-desk
spec:
  members:
    - ana
    - bo
    # - { name: chen, until: 2027-01-31, reason: Holiday cover }

# Someone needs a Person only to leave, or when an account has another name:
# ---
# apiVersion: ringfence/v1
# kind: Person
# metadata: { name: ana }
# spec:
#   accounts: { unity: aibanez }
#   left: 2027-03-31
