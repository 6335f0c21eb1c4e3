# Cisco's own example of a custom role: a technician who also resets passwords and runs tasks.
apiVersion: unity/v1
kind: Role
metadata:
  name: Custom Technician
spec:
  description: Technician, with password resets and task management
  inherits: Technician
  privileges:
    - Reset User Passwords
    - "Tools: Task Management - Full Access"
  members: [{ team: help-desk }]
---
# Administrators work from an account without a mailbox.
apiVersion: unity/v1
kind: User
metadata:
  name: bo
spec:
  mailbox: false
  firstName: Bo
  lastName: Lindqvist
---
# As installed, this template makes every new account a System Administrator.
apiVersion: unity/v1
kind: UserTemplate
metadata:
  name: administratortemplate
spec:
  roles: []
