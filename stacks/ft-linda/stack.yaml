name: ft-linda
description: Replicated tuple spaces with atomic guarded statements and failure tuples, or plain Linda as the contrast
command: [node, dist/main.mjs]
adapter: stdio
workloads: [tuple-space]
ports:
  peer:
    transport: udp
    framing: datagram
    messageType:
      offset: 0
      names:
        1: data
        2: heartbeat
        3: suspect
        4: ack
        5: nack
        6: change
        7: request
        8: probe
        9: join
        10: welcome
        11: fetch
        12: state
        13: out
params:
  form:
    default: ft-linda
    oneOf: [ft-linda, plain, plain-recovering]
    description: Atomic statements; single operations; or single operations with markers and monitors
  workers: { default: 2, description: Processes on each host that take tasks from the bag }
  heartbeatMs:
    { default: 10, description: "Time without sending after which a host sends a heartbeat, which statements wait for" }
  suspectMs: { default: 250, description: Longest outage that is harmless. A host is accused two heartbeats later. }
  repairMs: { default: 10, description: Time between checks for missing messages and silent hosts }
  retryMs: { default: 40, description: Wait for an answer before a request is repeated to all }
  windowBytes:
    { default: 65536, description: Own unstable data at which a host sends no more. A message counts 1024 more. }
counters: [multicasts]
reports: [records]
claims:
  - linearizability
  - availability
  - tuple-stability
  - statement-atomicity
  - strong-probes
  - oldest-match
  - replica-agreement
  - failure-notification
  - failure-accuracy
  - counter-integrity
  - counter-survival
  - task-uniqueness
  - task-completion
checks: [./checks/equal-states.ts]
tolerates: { crashes: any, restarts: true, wipes: true }
when:
  - params: { form: plain }
    claims:
      - availability
      - tuple-stability
      - strong-probes
      - oldest-match
      - replica-agreement
      - failure-notification
      - failure-accuracy
      - counter-integrity
      - task-uniqueness
  - params: { form: plain-recovering }
    claims:
      - availability
      - tuple-stability
      - strong-probes
      - oldest-match
      - replica-agreement
      - failure-notification
      - failure-accuracy
