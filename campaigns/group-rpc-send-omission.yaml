name: group-rpc-send-omission
description: The models of group-rpc in which one server's word evicts, under servers that omit to send or are late.
nodes: 5
trials: 2
jobs: 2
variants:
  send-omission: { stack: group-rpc, params: { failures: send-omission, faulty: 2, ordering: total-fifo } }
  late-timing: { stack: group-rpc, params: { failures: late-timing, faulty: 2, ordering: total } }
workload:
  { type: calls, numbered: true, servers: [n1, n2, n3], senders: [n4, n5], rate: 100, duration: 800ms, clients: 64 }
settle: 8s
scenarios:
  mute-to-one: [{ type: omission, node: n1, direction: send, peers: n2, faulty: true, at: 200ms..500ms }]
  late: [{ type: delay, from: n1, by: 2s, faulty: true, at: 200ms..500ms }]
  # n1 runs calls whose order nobody else learns, and its successor dies as it takes over.
  failed-takeover:
    - { type: omission, node: n1, direction: send, message: order, faulty: true, at: 200ms..500ms }
    - { type: crash, node: n2, after: { sends: order } }
