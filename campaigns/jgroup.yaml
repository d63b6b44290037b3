name: jgroup
description: Group invocations and the registry under loss, crashes, leaves, and partitions that change during a view change.
nodes: 5
# With seven scenarios, 70 trials in all.
trials: 5
jobs: 2
variants:
  first: { stack: jgroup }
  vote: { stack: jgroup, params: { reply: vote } }
# n5 is a client and nothing else.
workload: { type: calls, servers: [n1, n2, n3, n4], internal: 40%, rate: 100, duration: 2500ms }
settle: 15s
scenarios:
  # The client also loses its first two lookups.
  lossy:
    - { type: drop, port: service, probability: 20%, for: 2500ms }
    - { type: drop, port: registry, from: n5, count: 2, for: 2500ms }
    - { type: duplicate, port: service, probability: 20%, for: 2500ms }
    - { type: delay, by: 5ms, jitter: 5ms, for: 2500ms }
  # n1 is the client's first proxy, and dies with a multicast half sent. n2 dies in the view change that follows.
  all-but-one:
    - { type: crash, node: n1, at: 500ms..800ms, after: { sends: data } }
    - { type: crash, node: n2, at: 800ms, after: { sends: flush } }
    - { type: crash, node: n3, at: 1s..2s }
  # The client hears no reply on its side, so it is still trying when the sides merge.
  retry-across-merge:
    - { type: partition, groups: [[n1, n2, n5], [n3, n4]], at: 500ms, for: 1s..1400ms }
    - { type: drop, to: n5, port: service, message: reply, at: 1s, for: 1300ms }
  split-during-flush:
    - { type: partition, isolate: n4, at: 500ms..700ms, for: 1s..1500ms }
    - { type: partition, isolate: n2, at: 700ms, after: { sends: flush }, for: 500ms..1200ms }
  # The registry's replicas are cut apart again as they merge and reconcile.
  split-during-merge:
    - { type: partition, groups: [[n1, n2], [n3, n4, n5]], at: 400ms, for: 1400ms }
    - { type: partition, isolate: n1, at: 1700ms, after: { sends: merged }, for: 500ms..900ms }
  lasting-split:
    - { type: partition, groups: [[n1, n2], [n3, n4, n5]], at: 500ms..1s }
    - { type: pause, node: n3, at: 1s..1500ms, for: 200ms..800ms }
  # Every server that the client's stub knows goes away.
  turnover:
    - { type: leave, node: n1, at: 500ms..800ms }
    - { type: leave, node: n2, at: 500ms..800ms }
    - { type: join, node: n4, at: 900ms..1200ms }
    - { type: crash, node: n3, at: 1s..1300ms, restartAfter: 600ms..1s }
gates:
  - { metric: violations, max: 0 }
