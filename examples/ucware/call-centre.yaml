# A call centre. Agents answer two queues; their lead sees the statistics and may listen in.
apiVersion: ucware/v1
kind: Group
metadata: { name: support-queues }
spec:
  type: queue
  title: Support queues
  members: [billing, support]
---
apiVersion: ucware/v1
kind: Group
metadata: { name: support-agents }
spec:
  type: user
  title: Support agents
  members: [{ team: help-desk }, chen, dana]
  grants:
    queue_member: [support-queues]
    view_phonebook: [support-queues]
---
apiVersion: ucware/v1
kind: Group
metadata: { name: support-leads }
spec:
  type: user
  title: Support leads
  members: [ana]
  grants:
    monitor_queues: [support-queues]
    spy_calls: [support-agents]
