# One line here gives access on all three systems. Cover that ends by itself looks like this:
#   - { name: dee, until: 2030-01-31, reason: Holiday cover }
apiVersion: ringfence/v1
kind: Team
metadata:
  name: help-desk
spec:
  description: Sets up phones and voicemail, and answers the support queues
  members:
    - bo
