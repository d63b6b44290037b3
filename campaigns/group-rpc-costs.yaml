name: group-rpc-costs
description: >
  What each failure model and ordering of group-rpc costs when nothing fails, with the paper's numbers of servers. A variant is
  MODEL-SERVERS-ORDERING, and crash-3 separates the model from the number of servers. Read latency_p50_ms and cpu_ms_per_delivery.
nodes: 4
trials: 8
# At the default rate of beats, idle links would send about as many datagrams as the calls do.
variants:
  none-1-plain: { stack: group-rpc, servers: [n1], params: { failures: none, ordering: none, heartbeatMs: 1000, suspectMs: 10000 } }
  none-1-atomic: { stack: group-rpc, servers: [n1], params: { failures: none, ordering: atomic, heartbeatMs: 1000, suspectMs: 10000 } }
  none-1-total: { stack: group-rpc, servers: [n1], params: { failures: none, ordering: total, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-2-plain: { stack: group-rpc, servers: [n1, n2], params: { failures: crash, ordering: none, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-2-fifo: { stack: group-rpc, servers: [n1, n2], params: { failures: crash, ordering: fifo, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-2-atomic: { stack: group-rpc, servers: [n1, n2], params: { failures: crash, ordering: atomic, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-2-atomic-fifo: { stack: group-rpc, servers: [n1, n2], params: { failures: crash, ordering: atomic-fifo, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-2-total: { stack: group-rpc, servers: [n1, n2], params: { failures: crash, ordering: total, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-2-total-fifo: { stack: group-rpc, servers: [n1, n2], params: { failures: crash, ordering: total-fifo, heartbeatMs: 1000, suspectMs: 10000 } }
  send-omission-2-plain: { stack: group-rpc, servers: [n1, n2], params: { failures: send-omission, ordering: none, heartbeatMs: 1000, suspectMs: 10000 } }
  send-omission-2-atomic: { stack: group-rpc, servers: [n1, n2], params: { failures: send-omission, ordering: atomic, heartbeatMs: 1000, suspectMs: 10000 } }
  send-omission-2-total: { stack: group-rpc, servers: [n1, n2], params: { failures: send-omission, ordering: total, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-3-plain: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: crash, ordering: none, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-3-atomic: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: crash, ordering: atomic, heartbeatMs: 1000, suspectMs: 10000 } }
  crash-3-total: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: crash, ordering: total, heartbeatMs: 1000, suspectMs: 10000 } }
  receive-omission-3-plain: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: receive-omission, ordering: none, heartbeatMs: 1000, suspectMs: 10000 } }
  receive-omission-3-atomic: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: receive-omission, ordering: atomic, heartbeatMs: 1000, suspectMs: 10000 } }
  receive-omission-3-total: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: receive-omission, ordering: total, heartbeatMs: 1000, suspectMs: 10000 } }
  value-3-plain: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: value, ordering: none, heartbeatMs: 1000, suspectMs: 10000 } }
  value-3-atomic: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: value, ordering: atomic, heartbeatMs: 1000, suspectMs: 10000 } }
  value-3-total: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: value, ordering: total, heartbeatMs: 1000, suspectMs: 10000 } }
  byzantine-3-plain: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: byzantine, ordering: none, roundMs: 100, heartbeatMs: 1000, suspectMs: 10000 } }
  byzantine-3-fifo: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: byzantine, ordering: fifo, roundMs: 100, heartbeatMs: 1000, suspectMs: 10000 } }
  byzantine-3-atomic: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: byzantine, ordering: atomic, roundMs: 100, heartbeatMs: 1000, suspectMs: 10000 } }
  byzantine-3-total: { stack: group-rpc, servers: [n1, n2, n3], params: { failures: byzantine, ordering: total, roundMs: 100, heartbeatMs: 1000, suspectMs: 10000 } }
# But for signed agreement, a call ends long before the next falls due, as with the paper's synchronous client.
workload: { type: calls, senders: [n4], rate: 100, warmup: 500ms, duration: 800ms, clients: 128 }
