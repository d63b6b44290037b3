name: group-rpc-worse
description: >
  Each failure model of group-rpc under each class of fault. Variants and scenarios both go from mild to severe, so a model meets the
  class that it was built for, and in the next scenario the one that is worse. No model is built for the last two. Read the outcomes.
nodes: 4
trials: 8
jobs: 2
variants:
  none: { stack: group-rpc, params: { failures: none, suspectMs: 350 } }
  crash: { stack: group-rpc, params: { failures: crash, suspectMs: 350 } }
  send-omission: { stack: group-rpc, params: { failures: send-omission, suspectMs: 350 } }
  receive-omission: { stack: group-rpc, params: { failures: receive-omission, suspectMs: 350 } }
  value: { stack: group-rpc, params: { failures: value, suspectMs: 350 } }
  byzantine: { stack: group-rpc, params: { failures: byzantine, suspectMs: 350, roundMs: 120 } }
workload:
  { type: calls, numbered: true, servers: [n1, n2, n3], senders: [n2, n4], rate: 60, duration: 400ms, clients: 64 }
settle: 1200ms
scenarios:
  crash: [{ type: crash, node: n1, at: 100ms..200ms }]
  send-omission: [{ type: omission, node: n1, direction: send, peers: n2, faulty: true, at: 100ms..200ms }]
  receive-omission: [{ type: omission, node: n1, direction: receive, faulty: true, at: 100ms..200ms }]
  wrong-values: [{ type: misbehave, node: n3, as: lie, at: 100ms..200ms }]
  forgery: [{ type: misbehave, node: n1, as: forge, at: 100ms..200ms }]
  two-liars:
    - { type: misbehave, node: n1, as: lie, at: 100ms..200ms }
    - { type: misbehave, node: n3, as: lie, at: 100ms..200ms }
  partition: [{ type: partition, groups: [[n1, n4], [n2, n3]], at: 100ms..200ms, for: 550ms }]
gates: []
