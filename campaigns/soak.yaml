name: soak
description: fortika under a random mix of faults that its manifest tolerates. Each trial and each seed draws another.
seed: 1
nodes: 5
trials: 10
variants:
  fortika: { stack: fortika }
workload: { type: broadcast, rate: 100, messages: 1000, size: 500 }
settle: 15s
scenarios:
  # Crashes of a minority, pauses, partitions, slow links, and lost, doubled and reordered datagrams.
  expected: [{ type: mix, count: 30 }]
  # fortika numbers and resends its frames, so it also stands what TCP never does by itself.
  lossy: [{ type: mix, count: 30, for: 50ms..300ms, of: [drop, duplicate, reorder, reset, omission, partition] }]
