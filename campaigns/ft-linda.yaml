name: ft-linda
description: FT-Linda's operations, counter and bag of tasks under loss, up to N-1 crashes, crashes during a change of membership, rejoins and short outages.
nodes: 4
# With seven scenarios, 56 trials.
trials: 8
jobs: 2
variants:
  # The model is fail-stop, so a busy host must not silence a node for as long as the monitor waits.
  ft-linda: { stack: ft-linda, params: { suspectMs: 600, heartbeatMs: 20 } }
workload: { type: tuple-space, rate: 100, duration: 1500ms, work: 40ms }
settle: 10s
scenarios:
  # One peer alone has n1's last statement, and the other two victims die with it or while it is voted out.
  all-but-one:
    - { type: drop, probability: 10%, for: 2s }
    - { type: crash, node: n1, at: 200ms..500ms, after: { sends: data } }
    - { type: crash, node: n2, at: 200ms..1200ms }
    - { type: crash, node: n3, at: 200ms..1200ms }
  # n2 dies having told one peer of n1's removal.
  half-changed:
    - { type: drop, probability: 10%, for: 2s }
    - { type: crash, node: n1, at: 200ms..400ms, after: { sends: data } }
    - { type: crash, node: n2, after: { sends: change } }
  # n2 and n3 die at about the time when their monitors put n1's tasks back.
  half-recovered:
    - { type: crash, node: n1, at: 300ms }
    - { type: crash, node: n2, at: 950ms..1050ms, after: { sends: data } }
    - { type: crash, node: n3, at: 950ms..1100ms }
  # n3 is cut off for a moment while the view changes.
  cut-in-change:
    - { type: crash, node: n1, at: 200ms..400ms }
    - { type: partition, isolate: n3, after: { sends: change }, for: 100ms..300ms }
  # The partition changes while the view does: n3 and n4 are each cut off as they tell of the removal, and return at different times.
  shifting-cut:
    - { type: crash, node: n1, at: 200ms..400ms }
    - { type: partition, isolate: n3, after: { sends: change }, for: 100ms..200ms }
    - { type: partition, isolate: n4, after: { sends: change }, for: 50ms..200ms }
  # n2 dies as it welcomes n1 back.
  half-rejoined:
    - { type: duplicate, probability: 10%, for: 2s }
    - { type: crash, node: n1, at: 200ms..400ms, restartAfter: 10ms..100ms, data: wiped }
    - { type: crash, node: n2, after: { sends: welcome }, restartAfter: 10ms..900ms }
  # No host may be declared failed.
  short-outages:
    - { type: delay, by: 3ms, jitter: 3ms, for: 2s }
    - { type: partition, groups: [[n1, n2], [n3, n4]], at: 100ms..300ms, for: 100ms..350ms }
    - { type: pause, node: random, at: 900ms..1100ms, for: 100ms..350ms }
gates:
  - { metric: violations, max: 0 }
