name: group-mappings
description: >
  Rodrigues and Guo's experiment: two disjoint sets of four nodes, with n groups on each, under the three mappings. Read
  latency_all_p50_ms and cpu_ms_per_delivery in steady, and crash_exclusion_ms and bystander_latency_max_ms in crash.
nodes: 8
trials: 8
variants:
  unshared: { stack: light-weight-groups, params: { mapping: unshared } }
  static: { stack: light-weight-groups, params: { mapping: static } }
  dynamic: { stack: light-weight-groups, params: { mapping: dynamic } }
matrix:
  workload.groups.each: [1, 8, 32]
# The warm-up is longer than policyMs, so the policy has looked at the mapping before anything is measured.
workload:
  rate: 400
  duration: 1s
  warmup: 1200ms
  groups: { sets: [[n1, n2, n3, n4], [n5, n6, n7, n8]], each: 1 }
settle: 10s
scenarios:
  steady: []
  crash: [{ type: crash, node: n4, at: 200ms }]
gates:
  - { metric: violations, max: 0 }
  # The mapping had settled.
  - { metric: counter.switches, max: 0 }
  - { metric: counter.heavy_views, scenario: steady, max: 0 }
