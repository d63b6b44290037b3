name: group-rpc-none
description: The model of group-rpc in which no node fails. The network still loses, doubles and reorders, and nobody is ever evicted.
nodes: 4
trials: 2
jobs: 2
variants:
  fifo: { stack: group-rpc, params: { failures: none, ordering: fifo } }
  total: { stack: group-rpc, params: { failures: none, ordering: total } }
workload: { type: calls, servers: [n1, n2], senders: [n3, n4], rate: 100, duration: 600ms, clients: 64 }
settle: 8s
scenarios:
  bad-network:
    - { type: drop, probability: 20%, for: 800ms }
    - { type: duplicate, probability: 20%, for: 800ms }
    - { type: delay, by: 10ms, jitter: 10ms, for: 800ms }
