name: fail-silence-full
description: More memory flips in the fully hardened fortika, enough to tell a rate of 1 % from a higher one.
seed: 2
nodes: 3
trials: 450
jobs: 5
variants:
  full: { stack: fortika, params: { hardening: full } }
workload: { type: broadcast, rate: 50, messages: 75, size: 1000 }
startup: 30s
settle: 6s
scenarios:
  heap-repeated: [{ type: memory-flip, node: n1, region: heap, at: &early 100ms..500ms, every: 10ms, for: 1s }]
  stack-repeated:
    [{ type: memory-flip, node: n1, region: stack, at: *early, every: 20ms, for: 1s, profile: 10ms, track: false }]
  text: [{ type: memory-flip, node: n1, region: text, at: *early }]
  text-libc: [{ type: memory-flip, node: n1, region: text, library: libc, at: 0ms..300ms, profile: 50ms }]
  variable: [{ type: memory-flip, node: n1, region: variable, at: *early }]
gates: []
