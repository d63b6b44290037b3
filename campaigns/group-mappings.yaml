name: group-mappings
description: >
  Rodrigues and Guo's experiment: two disjoint sets of four nodes, with n groups on each, under the three mappings. Read
  latency_all_p50_ms and cpu_ms_per_delivery in steady, and crash_exclusion_ms and bystander_latency_max_ms in crash.
nodes: 8
trials: 8
# An adaptive timeout would grow with a mapping's stalls at the start, and pass for slow recovery. A short one would end views
# while many heavy-weight groups are still forming.
variants:
  unshared: { stack: light-weight-groups, params: { mapping: unshared, detector: fixed, suspectMs: 500 } }
  static: { stack: light-weight-groups, params: { mapping: static, detector: fixed, suspectMs: 500 } }
  dynamic: { stack: light-weight-groups, params: { mapping: dynamic, detector: fixed, suspectMs: 500 } }
matrix:
  workload.groups.each: [1, 8, 32]
# In the warm-up the groups form, and the policy looks at the mapping. At 400 a second, `static` saturates 2 cores.
workload:
  rate: 150
  duration: 2s
  warmup: 2s
  groups: { sets: [[n1, n2, n3, n4], [n5, n6, n7, n8]], each: 1 }
settle: 10s
scenarios:
  steady: []
  crash: [{ type: crash, node: n4, at: 100ms }]
gates:
  - { metric: violations, max: 0 }
  # The groups had formed, the mapping had settled, and no live node was suspected.
  - { metric: counter.switches, max: 0 }
  - { metric: counter.flushes, max: 0 }
  - { metric: counter.heavy_views, scenario: steady, max: 0 }
