name: light-weight-groups
description: Many partitionable groups on a few heavy-weight ones, mapped anew as their members change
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
params:
  mapping:
    default: dynamic
    oneOf: [unshared, static, dynamic]
    description: A heavy-weight group for each group, one for all, or as many as the policy finds right
  km: { default: 4, description: A set is a minority of one that is at least this many times as large }
  kc: { default: 4, description: A set is close to one of which it lacks at most one part in this many }
  policyMs: { default: 1000, description: Time between evaluations of the mapping rules }
  shrinkMs: { default: 2000, description: Time after which a node leaves a heavy-weight group that it does not use }
  patienceMs: { default: 500, description: Longest wait for the other members of a view after a join or a switch }
  detector:
    default: adaptive
    oneOf: [adaptive, fixed]
    description: Whether a peer's timeout follows the gaps between its heartbeats
  heartbeatMs: { default: 50, description: Time between heartbeats }
  suspectMs: { default: 250, description: Least silence after which a peer is out of reach }
  windowBytes:
    { default: 1048576, description: Own data that is unacknowledged or waits in one group at which the input closes }
takes: [groups]
reports: [partitionable-views, records]
counters: [switches, reconciliations, merges, flushes, heavy_views, filtered]
claims:
  - integrity
  - validity
  - delivery-liveness
  - local-fifo
  - weak-fifo
  - initial-view
  - same-view-delivery
  - sender-inclusion
  - view-synchrony
  - view-agreement
  - self-inclusion
  - view-order
  - group-consistency
  - view-accuracy
  - view-completeness
  - view-sharing
  - change-execution
checks: [./checks/one-carrier.ts, ./checks/mapping-convergence.ts, ./checks/name-convergence.ts]
tolerates: { crashes: any, restarts: true, wipes: true }
