name: group-rpc-value
description: The value model of group-rpc, with two of five servers giving the same wrong results, or one lying and one dead.
nodes: 6
trials: 3
jobs: 2
variants:
  value: { stack: group-rpc, params: { failures: value, faulty: 2, ordering: total-fifo } }
workload:
  {
    type: calls,
    numbered: true,
    servers: [n1, n2, n3, n4, n5],
    senders: [n5, n6],
    rate: 50,
    duration: 800ms,
    clients: 64,
  }
settle: 8s
scenarios:
  two-liars:
    - { type: misbehave, node: n1, as: lie, at: 100ms..400ms }
    - { type: misbehave, node: n2, as: lie, at: 100ms..400ms }
  liar-takes-over:
    - { type: misbehave, node: n2, as: lie, at: 100ms..400ms }
    - { type: crash, node: n1, at: 200ms..500ms, after: { sends: order } }
