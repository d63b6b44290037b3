name: ft-linda-statements
description: >
  One statement of k deposits against k single deposits. Read latency_mean_ms and counter.multicasts, which also counts what
  the workers and monitors wait for and the final reads.
trials: 8
jobs: 2
variants:
  one-statement: { stack: ft-linda, params: { suspectMs: 600 } }
  single-operations: { stack: ft-linda, params: { suspectMs: 600, form: plain } }
matrix:
  workload.deposits: [1, 4, 16]
# Slow enough that calls seldom overlap. The times are drawn, or they would keep step with the heartbeats.
workload: { type: tuple-space, mix: { batch: 1 }, rate: 4, messages: 5, warmup: 250ms, arrivals: poisson }
