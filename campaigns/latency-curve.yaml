name: latency-curve
description: What consensus costs beside a fixed sequencer as the load rises, and how long each takes to get over a partition.
trials: 5
variants:
  sequencer: { stack: sequencer }
  fortika: { stack: fortika }
workload: { type: broadcast, duration: 1s, warmup: 1s, size: 1000, arrivals: poisson, senders: [n2, n3] }
matrix:
  rate: [100, 400, 1000]
tap: true
settle: 5s
scenarios:
  baseline: []
  partition: [{ type: partition, isolate: n1, at: 200ms, for: 600ms }]
gates:
  - { metric: violations, max: 0 }
  # Consensus replaces its coordinator, where the sequencer has to wait for the partition to heal.
  - { metric: recovery_ms, variant: fortika, scenario: partition, matrix: { rate: 100 }, max: 500 }
  # At higher rates batching brings consensus close to the sequencer.
  - { metric: messages_per_delivery, scenario: baseline, matrix: { rate: 100 }, against: fortika, maxIncrease: 10% }
