name: group-rpc-byzantine
description: The signed Byzantine model of group-rpc, under a server that accuses, frames, forges, equivocates or injects in the last round.
nodes: 4
trials: 2
jobs: 2
variants:
  # A correct server must not stall for half a round, and a link may be overdue for longer than an injection is held back.
  byzantine: { stack: group-rpc, params: { failures: byzantine, ordering: total-fifo, roundMs: 700, suspectMs: 1500 } }
workload: { type: calls, numbered: true, servers: [n1, n2, n3], senders: [n1, n4], rate: 40, duration: 1s, clients: 64 }
settle: 10s
scenarios:
  accuse: [{ type: misbehave, node: n1, as: accuse, at: 100ms..500ms }]
  frame: [{ type: misbehave, node: n1, as: frame, at: 100ms..500ms }]
  forge: [{ type: misbehave, node: n1, as: forge, at: 100ms..500ms }]
  equivocate: [{ type: misbehave, node: n1, as: equivocate, at: 100ms..500ms }]
  inject: [{ type: misbehave, node: n1, as: inject, at: 100ms..500ms }]
