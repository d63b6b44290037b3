name: group-rpc
description: >
  The crash model of group-rpc under every ordering, with two of three servers crashing, in the middle of a multicast or of a
  takeover. The other models have the campaigns group-rpc-MODEL.
nodes: 5
trials: 2
jobs: 2
variants:
  unordered: { stack: group-rpc, params: { faulty: 2, ordering: none } }
  fifo: { stack: group-rpc, params: { faulty: 2, ordering: fifo } }
  atomic: { stack: group-rpc, params: { faulty: 2, ordering: atomic, gossipEvery: 4, gossipTo: 1 } }
  atomic-fifo: { stack: group-rpc, params: { faulty: 2, ordering: atomic-fifo } }
  total: { stack: group-rpc, params: { faulty: 2, ordering: total } }
  total-fifo: { stack: group-rpc, params: { faulty: 2, ordering: total-fifo } }
workload: { type: calls, servers: [n1, n2, n3], senders: [n4, n5], rate: 100, duration: 800ms, clients: 64 }
settle: 8s
scenarios:
  # One server alone gets the client's last call.
  client-and-server:
    - { type: drop, probability: 5%, for: 1s }
    - { type: crash, node: n4, at: 200ms..500ms, after: { sends: request } }
    - { type: crash, node: { random: [n1, n2, n3] }, at: 200ms..700ms }
  two-coordinators:
    - { type: delay, by: 3ms, jitter: 3ms, for: 1s }
    - { type: crash, node: n1, at: 200ms..400ms, after: { sends: reply } }
    - { type: crash, node: n2, at: 400ms..1600ms }
