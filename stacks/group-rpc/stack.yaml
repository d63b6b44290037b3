name: group-rpc
description: Group RPC from micro-protocols, with the failure model and the ordering each chosen by a parameter
command: [node, dist/main.mjs]
adapter: stdio
ports:
  peer:
    transport: udp
    framing: datagram
    messageType:
      offset: 0
      names: { 1: beat, 2: request, 3: reply, 4: ids, 5: fetch, 6: body, 7: order, 8: progress, 9: handover, 10: chain }
params:
  failures:
    default: crash
    oneOf: [none, crash, send-omission, late-timing, receive-omission, early-timing, value, byzantine]
    description: The class of failure to tolerate
  ordering:
    default: total-fifo
    oneOf: [none, fifo, atomic, atomic-fifo, total, total-fifo]
    description: What the servers' executions have in common
  faulty:
    {
      default: 1,
      description: "The most faulty servers, M. It takes M + 1 servers, and from receive-omission on 2M + 1.",
    }
  replies:
    default: all
    oneOf: [all, first]
    description: The replies that end a call. Under value and byzantine it takes M + 1 equal ones instead.
  gossipEvery: { default: 1, description: New calls after which a server sends its list of ids }
  gossipTo: { default: 0, description: "How many peers get the list then, by turns. 0 is all." }
  flushMs: { default: 20, description: Longest wait before a server tells all peers what it has and has executed }
  heartbeatMs: { default: 25, description: Time between beats on a link. A message is first sent again at the third. }
  suspectMs: { default: 1000, description: Time for which a message or an acknowledgement may be overdue }
  startMs: { default: 10000, description: Time for which a node that has never been heard is not suspected }
  roundMs:
    { default: 500, description: A round of signed agreement. Half of it must cover any delay between correct servers. }
workloads: [calls]
reports: [executions, records]
takes: [misbehaviour]
checks: [./checks/membership-agreement.ts, ./checks/no-false-eviction.ts]
claims: [integrity, correct-result, reply-validity, termination, validity, availability]
# Here a crash stands for any failure of the model's class.
tolerates: { crashes: 3 }
when:
  - { params: { faulty: 2 }, tolerates: { crashes: 2 } }
  - { params: { faulty: 1 }, tolerates: { crashes: 1 } }
  - { params: { faulty: 0 }, tolerates: { crashes: 0 } }
  - { params: { failures: none }, tolerates: { crashes: 0 } }
  - params: { ordering: fifo }
    claims: [integrity, correct-result, reply-validity, termination, validity, availability, fifo]
  - params: { ordering: atomic }
    claims: [integrity, correct-result, reply-validity, termination, validity, availability, agreement]
  - params: { ordering: atomic-fifo }
    claims: [integrity, correct-result, reply-validity, termination, validity, availability, agreement, fifo]
  - params: { ordering: total }
    claims:
      &total [
        integrity,
        correct-result,
        reply-validity,
        termination,
        validity,
        availability,
        agreement,
        total-order,
        reply-agreement,
      ]
  - params: { ordering: total-fifo }
    claims:
      &total-fifo [
        integrity,
        correct-result,
        reply-validity,
        termination,
        validity,
        availability,
        agreement,
        total-order,
        fifo,
        reply-agreement,
      ]
  # The first reply may be that of a coordinator which fails before its order spreads.
  - params: { ordering: total, replies: first }
    claims: [integrity, correct-result, reply-validity, termination, validity, availability, agreement, total-order]
  - params: { ordering: total-fifo, replies: first }
    claims:
      [integrity, correct-result, reply-validity, termination, validity, availability, agreement, total-order, fifo]
  # A client that compares replies takes no notice of `replies`.
  - { params: { failures: value, ordering: total }, claims: *total }
  - { params: { failures: value, ordering: total-fifo }, claims: *total-fifo }
  - { params: { failures: byzantine, ordering: total }, claims: *total }
  - { params: { failures: byzantine, ordering: total-fifo }, claims: *total-fifo }
  # Signed agreement orders all that it makes atomic.
  - { params: { failures: byzantine, ordering: atomic }, claims: *total }
  - { params: { failures: byzantine, ordering: atomic-fifo }, claims: *total-fifo }
