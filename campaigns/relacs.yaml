name: relacs
description: Both forms of relacs under partitions that heal, last or change during a view change, and under crashes, joins and leaves.
nodes: 4
# With nine scenarios, 54 trials of each form.
trials: 6
jobs: 2
variants:
  strong: { stack: relacs }
  weak: { stack: relacs, params: { agreement: weak } }
workload: { rate: 100, messages: 130, size: 200 }
settle: 10s
scenarios:
  three-sides:
    - { type: partition, groups: [[n1], [n2, n3], [n4]], at: 200ms..400ms, for: 500ms..800ms }
  lasting-split:
    - { type: partition, groups: [[n1, n3], [n2, n4]], at: 200ms..600ms }
  # The paper's first scenario: n1 is cut off while the others agree to go on without n2.
  cut-in-flush:
    - { type: partition, isolate: n2, at: 200ms..300ms, for: 900ms }
    - { type: partition, isolate: n1, at: 300ms, after: { sends: flush }, for: 400ms..700ms }
  # One member has the decision, and the other is cut from the coordinator.
  cut-in-decision:
    - { type: partition, isolate: n4, at: 200ms..300ms, for: 900ms }
    - { type: partition, isolate: n1, at: 300ms, after: { sends: decide }, for: 400ms..700ms }
  # The sides are drawn anew just as the old ones merge.
  cut-in-merge:
    - { type: partition, groups: [[n1, n2], [n3, n4]], at: 200ms, for: 500ms }
    - {
        type: partition,
        groups: [[n1, n3], [n2, n4]],
        at: 600ms,
        after: { node: n1, sends: merged },
        for: 400ms..600ms,
      }
  one-way-and-bridge:
    - { type: partition, from: n2, to: [n1, n3], at: 200ms..400ms, for: 400ms..700ms }
    - { type: partition, bridge: n1, at: 400ms..700ms, for: 400ms..700ms }
  # Some have n1's last message, and the next coordinator dies as it decides.
  crashes:
    - { type: crash, node: n1, at: 300ms..500ms, after: { sends: data }, restartAfter: 400ms..600ms }
    - { type: crash, node: n2, at: 500ms, after: { sends: decide } }
    - { type: crash, node: n4, at: 300ms..900ms, restartAfter: 10ms..100ms, data: wiped }
  noise:
    - { type: pause, node: random, at: 200ms..500ms, for: 400ms..700ms }
    - { type: drop, port: heartbeat, probability: 30%, for: 1200ms }
    - { type: reset, message: data, at: 200ms..900ms, for: 200ms }
    - { type: partition, isolate: random, flap: { cut: 320ms, open: 30ms }, at: 200ms, for: 1s }
  come-and-go:
    - { type: leave, node: n1, at: 200ms..500ms }
    - { type: join, node: n4, at: 200ms..700ms }
    - { type: partition, isolate: n2, at: 200ms..400ms, for: 400ms..600ms }
    - { type: join, node: n1, at: 600ms..900ms }
