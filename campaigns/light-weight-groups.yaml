name: light-weight-groups
description: The three mappings under crashes, joins, leaves, and partitions that change during a view change or a switch.
nodes: 5
# With six scenarios, 54 trials.
trials: 3
jobs: 2
variants:
  # Eager settings, so that groups move within a short trial.
  dynamic: { stack: light-weight-groups, params: { km: 2, policyMs: 200, shrinkMs: 600 } }
  static: { stack: light-weight-groups, params: { mapping: static } }
  unshared: { stack: light-weight-groups, params: { mapping: unshared } }
workload:
  rate: 100
  duration: 1500ms
  warmup: 500ms
  groups: { sets: [[n1, n2, n3, n4, n5], [n3, n4, n5], [n1, n2]], each: 2 }
settle: 10s
scenarios:
  # n3, n4 and n5 find two carriers with the same members and fuse them, so the sides map g1 and g2 differently.
  healed: [{ type: partition, groups: [[n1, n2]], at: 0ms..200ms, for: 1s }]
  # The cut changes as n3 flushes for it.
  shifting:
    - { type: partition, groups: [[n1, n2]], at: 0ms..200ms, for: 1s }
    - { type: partition, isolate: n3, after: { sends: flush }, for: 500ms..1s }
  # The coordinator of one side is cut off again as the sides merge.
  half-merged:
    - { type: partition, groups: [[n1, n2]], at: 0ms, for: 900ms }
    - { type: partition, isolate: n1, at: 900ms, after: { sends: flush }, for: 500ms }
  # n1 dies with the next view decided and half told.
  crashes:
    - { type: crash, node: n4, at: 100ms..400ms, after: { sends: data }, restartAfter: 100ms..900ms }
    - { type: crash, node: n1, at: 100ms, after: { sends: decide } }
  # g1 dwindles to a minority of its carrier, and grows again.
  churn:
    - { type: leave, node: n1, group: g1, at: 0ms..200ms }
    - { type: leave, node: n2, group: g1, at: 0ms..200ms }
    - { type: leave, node: n5, group: g1, at: 0ms..200ms }
    - { type: join, node: n1, group: g1, at: 700ms..1s }
    - { type: pause, node: n4, at: 200ms..900ms, for: 100ms..600ms }
  one-way:
    - { type: partition, from: n3, to: [n1, n4], at: 0ms..300ms, for: 800ms }
    - { type: reset, port: peer, at: 300ms..1200ms, for: 200ms }
gates:
  - { metric: violations, max: 0 }
