name: group-rpc-costs
description: >
  What each failure model and ordering of group-rpc costs when nothing fails, with the paper's numbers of servers. A variant is
  MODEL-SERVERS-ORDERING, and crash-3 separates the model from the number of servers. Read latency_p50_ms and cpu_ms_per_delivery.
nodes: 4
trials: 8
# At the default rate of beats, idle links would send about as many datagrams as the calls do.
variants:
  none-1-plain: &none-1
    stack: group-rpc
    servers: [n1]
    params: { <<: &quiet { heartbeatMs: 1000, suspectMs: 10000 }, failures: none, ordering: none }
  none-1-atomic: { <<: *none-1, params: { <<: *quiet, failures: none, ordering: atomic } }
  none-1-total: { <<: *none-1, params: { <<: *quiet, failures: none, ordering: total } }
  crash-2-plain: &crash-2
    stack: group-rpc
    servers: [n1, n2]
    params: { <<: *quiet, failures: crash, ordering: none }
  crash-2-fifo: { <<: *crash-2, params: { <<: *quiet, failures: crash, ordering: fifo } }
  crash-2-atomic: { <<: *crash-2, params: { <<: *quiet, failures: crash, ordering: atomic } }
  crash-2-atomic-fifo: { <<: *crash-2, params: { <<: *quiet, failures: crash, ordering: atomic-fifo } }
  crash-2-total: { <<: *crash-2, params: { <<: *quiet, failures: crash, ordering: total } }
  crash-2-total-fifo: { <<: *crash-2, params: { <<: *quiet, failures: crash, ordering: total-fifo } }
  send-omission-2-plain: &send-omission-2
    stack: group-rpc
    servers: [n1, n2]
    params: { <<: *quiet, failures: send-omission, ordering: none }
  send-omission-2-atomic: { <<: *send-omission-2, params: { <<: *quiet, failures: send-omission, ordering: atomic } }
  send-omission-2-total: { <<: *send-omission-2, params: { <<: *quiet, failures: send-omission, ordering: total } }
  crash-3-plain: &crash-3
    stack: group-rpc
    servers: [n1, n2, n3]
    params: { <<: *quiet, failures: crash, ordering: none }
  crash-3-atomic: { <<: *crash-3, params: { <<: *quiet, failures: crash, ordering: atomic } }
  crash-3-total: { <<: *crash-3, params: { <<: *quiet, failures: crash, ordering: total } }
  receive-omission-3-plain: &receive-omission-3
    stack: group-rpc
    servers: [n1, n2, n3]
    params: { <<: *quiet, failures: receive-omission, ordering: none }
  receive-omission-3-atomic:
    { <<: *receive-omission-3, params: { <<: *quiet, failures: receive-omission, ordering: atomic } }
  receive-omission-3-total:
    { <<: *receive-omission-3, params: { <<: *quiet, failures: receive-omission, ordering: total } }
  value-3-plain: &value-3
    stack: group-rpc
    servers: [n1, n2, n3]
    params: { <<: *quiet, failures: value, ordering: none }
  value-3-atomic: { <<: *value-3, params: { <<: *quiet, failures: value, ordering: atomic } }
  value-3-total: { <<: *value-3, params: { <<: *quiet, failures: value, ordering: total } }
  byzantine-3-plain: &byzantine-3
    stack: group-rpc
    servers: [n1, n2, n3]
    params: { <<: *quiet, failures: byzantine, ordering: none, roundMs: 100 }
  byzantine-3-fifo: { <<: *byzantine-3, params: { <<: *quiet, failures: byzantine, ordering: fifo, roundMs: 100 } }
  byzantine-3-atomic: { <<: *byzantine-3, params: { <<: *quiet, failures: byzantine, ordering: atomic, roundMs: 100 } }
  byzantine-3-total: { <<: *byzantine-3, params: { <<: *quiet, failures: byzantine, ordering: total, roundMs: 100 } }
# But for signed agreement, a call ends long before the next falls due, as with the paper's synchronous client.
workload: { type: calls, senders: [n4], rate: 100, warmup: 500ms, duration: 800ms, clients: 128 }
