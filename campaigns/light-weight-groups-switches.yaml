name: light-weight-groups-switches
description: The dynamic mapping when a crash or a partition strikes the coordinator of a group in mid-switch.
nodes: 4
trials: 4
jobs: 2
variants:
  dynamic: { stack: light-weight-groups, params: { km: 2, policyMs: 200, shrinkMs: 600 } }
# Slow links keep a switch open until the fault has struck.
network: { lan: 15ms }
workload: { rate: 100, duration: 1500ms, warmup: 1s, groups: { sets: [[n1, n2, n3, n4]], each: 2 } }
settle: 10s
# Two leaves make g1 a minority of its carrier, so n1 moves it.
scenarios:
  crash:
    - { type: leave, node: n3, group: g1 }
    - { type: leave, node: n4, group: g1 }
    - { type: crash, node: n1, after: { becomes: switching }, restartAfter: 100ms..900ms }
  partition:
    - { type: leave, node: n3, group: g1 }
    - { type: leave, node: n4, group: g1 }
    - { type: partition, isolate: n1, after: { becomes: switching }, for: 800ms }
gates:
  - { metric: violations, max: 0 }
