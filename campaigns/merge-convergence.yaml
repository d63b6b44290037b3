name: merge-convergence
description: >
  How long relacs takes from a heal to one common view, by agreement, detector, size of the group and number of sides.
  Read merge_convergence_ms and views_installed.
trials: 8
jobs: 1
variants:
  strong: { stack: relacs }
  weak: { stack: relacs, params: { agreement: weak } }
  strong-fixed: { stack: relacs, params: { detector: fixed } }
matrix:
  nodes: [4, 8]
# One step of the protocol takes one delay, which must stand out from the heartbeats' phase and the host's scheduling.
network: { lan: 20ms }
workload: { rate: 50, messages: 55, size: 200, warmup: 800ms }
settle: 10s
scenarios:
  # The nodes that are not named form one more side. The length varies, so that heals fall anywhere between two heartbeats.
  two-sides: [{ type: partition, groups: [[n1, n2]], at: 50ms, for: 600ms..650ms }]
  four-sides: [{ type: partition, groups: [[n1], [n2], [n3]], at: 50ms, for: 600ms..650ms }]
