# A class of service applies to all its members at once, whenever it is edited.
apiVersion: unity/v1
kind: ClassOfService
metadata:
  name: Sales
spec:
  liveReply: everyone
  maxMessageSeconds: 600
  maxPrivateLists: 25
  webInbox: true
  restrictionTables:
    transfer: No International
    outcall: No International
    fax: No International
  members: [ana, cy, dee]
---
apiVersion: unity/v1
kind: RestrictionTable
metadata:
  name: No International
spec:
  patterns: # The first match decides.
    - { pattern: "+*", blocked: true }
    - { pattern: "9+*", blocked: true }
    - { pattern: "90*", blocked: true } # the operator, and 011 for abroad
    - { pattern: "9101*", blocked: true } # another carrier
    - { pattern: "91???????*", blocked: true } # long distance, which reaches the Caribbean and premium lines
    - { pattern: "*", blocked: false }
---
apiVersion: unity/v1
kind: UserList
metadata:
  name: sales-staff
spec:
  file: sales-staff.csv
  template: sales
