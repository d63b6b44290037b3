name: group-rpc-receive-omission
description: The models of group-rpc that evict by vote, under a server that omits to receive or whose timers run early.
nodes: 5
trials: 2
jobs: 2
variants:
  receive-omission: { stack: group-rpc, params: { failures: receive-omission, ordering: total-fifo } }
  early-timing: { stack: group-rpc, params: { failures: early-timing, ordering: atomic } }
# The load outlasts the suspicion.
workload: { type: calls, servers: [n1, n2, n3], senders: [n4, n5], rate: 60, duration: 2s, clients: 64 }
settle: 8s
scenarios:
  deaf: [{ type: omission, node: n1, direction: receive, faulty: true, at: 200ms..500ms }]
  # n1 has one accuser and stays the coordinator, so n3 must relay between it and n2.
  deaf-to-one: [{ type: omission, node: n1, direction: receive, peers: [n2, n4], faulty: true, at: 200ms..500ms }]
  early: [{ type: misbehave, node: { random: [n1, n2, n3] }, as: early, at: 200ms..500ms }]
