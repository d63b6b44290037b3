name: fail-silence
description: How often a flipped bit in fortika's memory or messages escapes its node, at three levels of hardening.
seed: 1
nodes: 3
trials: 80
jobs: 5
variants:
  original: { stack: fortika, params: { hardening: original } }
  enhanced: { stack: fortika, params: { hardening: enhanced } }
  full: { stack: fortika, params: { hardening: full } }
workload: { type: broadcast, rate: 50, messages: 75, size: 1000 }
startup: 30s
# Far above the time to replace a coordinator, so that a busy host is not taken for a hang.
settle: 6s
scenarios:
  # The control: a violation here would mean that the host is too busy for the study.
  baseline: []
  # Memory faults go to the coordinator, as the worst case. One flip of data seldom matters, so those also come in runs.
  heap: [{ type: memory-flip, node: n1, region: heap, at: &early 100ms..500ms }]
  heap-repeated: [{ type: memory-flip, node: n1, region: heap, at: *early, every: 10ms, for: 1s }]
  stack: [{ type: memory-flip, node: n1, region: stack, at: *early }]
  stack-repeated:
    [{ type: memory-flip, node: n1, region: stack, at: *early, every: 20ms, for: 1s, profile: 10ms, track: false }]
  text: [{ type: memory-flip, node: n1, region: text, at: *early }]
  text-libc: [{ type: memory-flip, node: n1, region: text, library: libc, at: 0ms..300ms, profile: 50ms }]
  variable: [{ type: memory-flip, node: n1, region: variable, at: *early }]
  length: [{ type: corrupt, node: n1, port: peer, bytes: prefix, at: &midway 100ms..1s }]
  abcast: [{ type: corrupt, node: n1, message: abcast, bytes: body, at: *midway }]
  abcast-to-coordinator: [{ type: corrupt, node: n2, to: n1, message: abcast, bytes: body, at: *midway }]
  propose: [{ type: corrupt, node: n1, message: propose, bytes: body, at: *midway }]
  # The coordinator sends no ack.
  ack: [{ type: corrupt, node: n2, message: ack, bytes: body, at: *midway }]
  decide: [{ type: corrupt, node: n1, message: decide, bytes: body, at: *midway }]
  alive: [{ type: corrupt, node: n1, message: alive, at: *midway }]
# The other two levels are meant to fail, and no design stops every flip in memory.
gates:
  - { metric: violations, scenario: baseline, max: 0 }
  - { metric: violations, variant: full, scenario: abcast-to-coordinator, max: 0 }
  - { metric: violations, variant: full, scenario: length, max: 0 }
  - { metric: violations, variant: full, scenario: abcast, max: 0 }
  - { metric: violations, variant: full, scenario: propose, max: 0 }
  - { metric: violations, variant: full, scenario: ack, max: 0 }
  - { metric: violations, variant: full, scenario: decide, max: 0 }
  - { metric: violations, variant: full, scenario: alive, max: 0 }
