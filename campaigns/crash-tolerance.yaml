name: crash-tolerance
description: fortika under each crash signal at each node, and with each node cut off for a while, at random moments.
seed: 1
nodes: 3
trials: 25
jobs: 4
variants:
  fortika: { stack: fortika }
workload: { type: broadcast, rate: 200, messages: 200, size: 1000 }
settle: 5s
scenarios:
  term-n1: [{ type: crash, node: n1, at: &anytime 0ms..1s, signal: SIGTERM }]
  term-n2: [{ type: crash, node: n2, at: *anytime, signal: SIGTERM }]
  term-n3: [{ type: crash, node: n3, at: *anytime, signal: SIGTERM }]
  kill-n1: [{ type: crash, node: n1, at: *anytime, signal: SIGKILL }]
  kill-n2: [{ type: crash, node: n2, at: *anytime, signal: SIGKILL }]
  kill-n3: [{ type: crash, node: n3, at: *anytime, signal: SIGKILL }]
  segv-n1: [{ type: crash, node: n1, at: *anytime, signal: SIGSEGV }]
  segv-n2: [{ type: crash, node: n2, at: *anytime, signal: SIGSEGV }]
  segv-n3: [{ type: crash, node: n3, at: *anytime, signal: SIGSEGV }]
  split-n1: [{ type: partition, groups: [[n1]], at: *anytime, for: &awhile 100ms..1s }]
  split-n2: [{ type: partition, groups: [[n2]], at: *anytime, for: *awhile }]
  split-n3: [{ type: partition, groups: [[n3]], at: *anytime, for: *awhile }]
