name: relacs-applications
description: The activator, the chat and the parallel computation on relacs, under partitions that heal, last or change halfway, and restarts.
nodes: 4
# With six scenarios, 54 trials in all.
trials: 3
jobs: 2
variants:
  activator: { stack: relacs, params: { application: activator } }
  chat: { stack: relacs, params: { application: chat } }
  # Work for about as long as the load lasts, so that the faults strike while jobs are open.
  computation: { stack: relacs, params: { application: computation, jobs: 400, jobMs: 40 } }
workload: { rate: 60, messages: 150, size: 100 }
settle: 15s
scenarios:
  split-and-heal:
    - { type: partition, groups: [[n1, n2], [n3, n4]], at: 400ms..700ms, for: 900ms..1300ms }
  # Each side must end with a server of its own, and with all results.
  lasting-split:
    - { type: partition, groups: [[n1, n3], [n2, n4]], at: 1s..1500ms }
  # n1 is the active server, and speaks for its side at a merge.
  restart:
    - { type: crash, node: n1, at: 300ms..800ms, restartAfter: 10ms..700ms }
    - { type: crash, node: { random: [n2, n3, n4] }, at: 800ms..1500ms, restartAfter: 10ms..300ms }
  # Lines from n2 overtake their causes from n3, and the paused server wakes up still active.
  slow-and-paused:
    - { type: delay, from: n3, to: [n1, n4], by: 60ms, for: 2s }
    - { type: pause, node: n1, at: 500ms..900ms, for: 600ms..900ms }
  cut-in-view-change:
    - { type: partition, isolate: n4, at: 500ms, for: 1200ms }
    - {
        type: partition,
        groups: [[n1, n4], [n2, n3]],
        at: 300ms,
        for: 700ms..1200ms,
        after: { node: n2, sends: flush },
      }
  # n2 installs the merged view and is cut off while the vectors and updates are on their slow way.
  cut-in-reconciliation:
    - { type: delay, by: 40ms, port: peer, for: 2500ms }
    - { type: partition, groups: [[n1, n2], [n3, n4]], at: 400ms, for: 900ms }
    - {
        type: partition,
        groups: [[n1, n4], [n2, n3]],
        at: 1300ms,
        for: 600ms..900ms,
        after: { node: n2, reports: install },
      }
gates:
  - { metric: violations, max: 0 }
