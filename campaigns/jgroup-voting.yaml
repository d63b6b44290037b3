name: jgroup-voting
description: A server that lies reaches the client under the first reply, and is outvoted otherwise.
nodes: 4
trials: 5
jobs: 2
variants:
  # A liar that a busy host had cut off from its peers would be the majority of its view.
  first: { stack: jgroup, params: { suspectMs: 1000 } }
  vote: { stack: jgroup, params: { suspectMs: 1000, reply: vote } }
workload: { type: calls, servers: [n1, n2, n3], senders: [n4], rate: 100, duration: 1500ms }
scenarios:
  # n1 is the client's proxy.
  liar: [{ type: misbehave, node: n1, as: lie, at: 1s }]
gates:
  - { metric: violations, variant: vote, max: 0 }
  - { metric: violations, variant: first, min: 1 }
