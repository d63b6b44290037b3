name: jgroup
description: Internal and external group invocations in a partitionable group, with a replicated registry for the stubs
command: [node, dist/main.mjs]
adapter: stdio
ports:
  peer:
    transport: tcp
    framing: { type: length-prefix, width: 4, endian: big }
    messageType:
      offset: 4
      names:
        1: data
        2: ack
        3: flush
        4: propose
        5: decide
        6: invite
        7: decline
        8: offer
        9: merged
        10: announce
        11: reach
        12: direct
        241: receipt
        243: meet
  heartbeat:
    transport: udp
    framing: datagram
    messageType: { offset: 0, names: { 251: alive } }
  service:
    transport: udp
    framing: datagram
    messageType: { offset: 0, names: { 1: request, 2: reply, 3: result, 4: remind } }
  registry:
    transport: udp
    framing: datagram
    messageType: { offset: 0, names: { 1: request, 2: reply, 3: result, 4: remind } }
params:
  reply:
    default: first
    oneOf: [first, vote]
    description: Whether a stub returns the first reply, or the value of a majority of the servers' view
  callRetryMs: { default: 100, description: Wait for a reply before a stub asks its next server or a server asks again }
  giveUpMs: { default: 3000, description: Time after which an external call returns the failure marker }
  windowCalls: { default: 32, description: How far a node's calls of one kind may run ahead of its oldest open one }
  promiseMs:
    { default: 200, description: Time for which a server gathers news of ended calls before it tells the group }
  leaseMs: { default: 1000, description: Life of a binding. Its server renews it four times in that time. }
  heartbeatMs: { default: 50, description: Time between the servers' heartbeats }
  suspectMs: { default: 250, description: Least silence after which a server is out of reach }
  windowBytes: { default: 1048576, description: Own unacknowledged multicasts at which a server reads no more calls }
workloads: [calls]
reports: [partitionable-views, executions, records]
takes: [misbehaviour]
counters: [retries, duplicates, lookups, updates]
claims:
  - integrity
  - correct-result
  - reply-validity
  - termination
  - availability
  - self-completion
  - reply-coverage
  - reply-completeness
  - strong-view-synchrony
  - same-view-delivery
  - delivery-liveness
  - view-agreement
  - self-inclusion
  - view-order
  - merging-rule
  - view-coherency
  - group-consistency
  - view-accuracy
  - view-completeness
  - view-sharing
  - change-execution
checks:
  - ./checks/registry-agreement.ts
  - ./checks/registry-confinement.ts
  - ./checks/registry-removal.ts
  - ./checks/registry-convergence.ts
  - ./checks/registry-expiry.ts
tolerates: { crashes: any, restarts: true, wipes: true }
