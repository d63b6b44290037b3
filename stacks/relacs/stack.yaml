name: relacs
description: Partitionable membership and view-synchronous FIFO multicast, in which every side goes on and views merge again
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
  agreement:
    default: strong
    oneOf: [weak, strong]
    description: Who delivers the same in a view, those who install the next or all whom it lists
  detector:
    default: adaptive
    oneOf: [adaptive, fixed]
    description: Whether a peer's timeout follows the gaps between its heartbeats
  heartbeatMs: { default: 50, description: Time between heartbeats }
  suspectMs:
    {
      default: 250,
      description: Silence after which a peer is out of reach. The adaptive timeout is 1 to 8 times this.,
    }
  windowBytes:
    { default: 1048576, description: Own waiting or unacknowledged multicasts at which a node stops reading more }
  application:
    default: none
    oneOf: [none, activator, chat, computation]
    description: What runs on the group. See applications/README.md.
  threads: { default: 2, description: Threads that each user of the chat may open }
  jobs: { default: 120, description: Jobs of the computation }
  jobMs: { default: 50, description: Time between the jobs that a worker runs unasked }
takes: [groups]
reports: [partitionable-views]
counters: [activations, served, jobs_run, jobs_duplicated, updates]
claims:
  - integrity
  - validity
  - local-fifo
  - weak-fifo
  - initial-view
  - same-view-delivery
  - sender-inclusion
  - view-synchrony
  - strong-view-synchrony
  - delivery-liveness
  - view-agreement
  - self-inclusion
  - view-order
  - merging-rule
  - partitioning-rule
  - view-coherency
  - group-consistency
  - view-accuracy
  - view-completeness
  - view-sharing
  - change-execution
tolerates: { crashes: any, restarts: true, wipes: true }
when:
  - params: { agreement: weak }
    claims:
      - integrity
      - validity
      - local-fifo
      - weak-fifo
      - initial-view
      - same-view-delivery
      - sender-inclusion
      - view-synchrony
      - delivery-liveness
      - view-agreement
      - self-inclusion
      - view-order
      - merging-rule
      - partitioning-rule
      - view-coherency
      - group-consistency
      - view-accuracy
      - view-completeness
      - view-sharing
      - change-execution
  - params: { application: activator }
    reports: [partitionable-views, records]
    takes: []
    checks: [./applications/checks/one-active-server.ts, ./applications/checks/served-once.ts]
  - params: { application: chat }
    reports: [partitionable-views, records]
    takes: []
    checks:
      - ./applications/checks/chat-agreement.ts
      - ./applications/checks/chat-integrity.ts
      - ./applications/checks/chat-uniqueness.ts
      - ./applications/checks/chat-liveness.ts
      - ./applications/checks/chat-causality.ts
      - ./applications/checks/chat-no-replay.ts
  - params: { application: computation }
    reports: [partitionable-views, records]
    takes: []
    checks:
      - ./applications/checks/jobs-finished.ts
      - ./applications/checks/results-correct.ts
      - ./applications/checks/reconciliation-ends.ts
      - ./applications/checks/every-worker-used.ts
      - ./applications/checks/no-recomputation.ts
      - ./applications/checks/one-update-per-side.ts
