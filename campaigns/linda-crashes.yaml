name: linda-crashes
description: >
  What crashes at random times do to a bag of tasks and a counter, written with single operations and with atomic statements.
  Read tasks_lost, tasks_doubled, counters_lost and counters_doubled. Only FT-Linda is expected to keep its claims.
nodes: 4
trials: 10
jobs: 2
variants:
  ft-linda: { stack: ft-linda, params: { suspectMs: 600 } }
  # The liveness claims make a trial wait for the work under way, so that what is missing at its end is lost.
  plain:
    stack: ft-linda
    params: { suspectMs: 600, form: plain }
    alsoClaims: [task-completion, counter-survival]
  plain-recovering:
    stack: ft-linda
    params: { suspectMs: 600, form: plain-recovering }
    alsoClaims: [task-completion, task-uniqueness, counter-survival, counter-integrity]
# Increments wait for ever once the counter is lost, and must leave clients free for the submissions.
workload:
  {
    type: tuple-space,
    mix: { submit: 1, increment: 1 },
    rate: 30,
    duration: 2s,
    work: 20ms,
    clients: 64,
    timeout: 1500ms,
  }
settle: 3s
# The monitors must have had their turn before the last read.
quiet: 300ms
scenarios:
  no-crash: []
  one-crash: [{ type: crash, node: random, at: 300ms..1200ms }]
  three-crashes:
    - { type: crash, node: random, at: 300ms..1800ms }
    - { type: crash, node: random, at: 300ms..1800ms }
    - { type: crash, node: random, at: 300ms..1800ms }
gates:
  - { metric: violations, variant: ft-linda, max: 0 }
