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
# With a delay on each link, the steps of the protocol count for more than the host's scheduling.
network: { lan: 5ms }
workload: { rate: 50, messages: 45, size: 200, warmup: 500ms }
settle: 10s
scenarios:
  # The nodes that are not named form one more side. The length varies, so that heals fall anywhere between two heartbeats.
  two-sides: [{ type: partition, groups: [[n1, n2]], at: 100ms, for: 500ms..550ms }]
  four-sides: [{ type: partition, groups: [[n1], [n2], [n3]], at: 100ms, for: 500ms..550ms }]
