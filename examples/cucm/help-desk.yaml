# The help desk adds phones and looks up end users, and nothing else.
apiVersion: cucm/v1
kind: Role
metadata:
  name: Help Desk
spec:
  application: Cisco Call Manager Administration
  description: Adds phones and looks up users
  privileges:
    Phone web pages: update
    User web pages: read
---
apiVersion: cucm/v1
kind: UserGroup
metadata:
  name: Help Desk
spec:
  # Standard CCM Admin Users is the login role. Without it, the other role gives nothing.
  roles: [Help Desk, Standard CCM Admin Users]
  members: [ana, { team: help-desk }]
