name: demo
description: Consensus and a fixed sequencer, under a baseline and the four headline faults.
seed: 1
nodes: 3
trials: 2
variants:
  fortika: { stack: fortika }
  sequencer: { stack: sequencer }
workload: { type: broadcast, rate: 200, messages: 160, size: 1000, senders: [n2, n3] }
settle: 1500ms
scenarios:
  baseline: []
  crash: [{ type: crash, node: n1, at: 200ms..400ms, signal: SIGKILL }]
  partition: [{ type: partition, groups: [[n1], [n2, n3]], at: 200ms, for: 400ms }]
  corrupt: [{ type: corrupt, node: n2, message: abcast, at: 100ms..500ms }]
  memory-flip: [{ type: memory-flip, node: n1, region: heap, at: 100ms, every: 2ms, for: 600ms }]
# The sequencer is expected to break, and a flipped bit may get past any stack, so neither fails the demo.
gates:
  - { metric: violations, variant: fortika, scenario: baseline, max: 0 }
  - { metric: violations, variant: fortika, scenario: crash, max: 0 }
  - { metric: violations, variant: fortika, scenario: partition, max: 0 }
  - { metric: violations, variant: fortika, scenario: corrupt, max: 0 }
