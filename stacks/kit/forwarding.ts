import type { Environment } from "./environment.js";

/** The same environment as a plain record, so that a spread can replace some of its methods. */
export function forwardingTo(outer: Environment): Environment {
  return {
    self: outer.self,
    nodes: outer.nodes,
    firstMembers: outer.firstMembers,
    servers: outer.servers,
    groups: outer.groups,
    incarnation: outer.incarnation,
    params: outer.params,
    disk: outer.disk,
    now: () => outer.now(),
    after: (delayMs, handler) => outer.after(delayMs, handler),
    defer: (handler) => outer.defer(handler),
    listen: (port, accept) => outer.listen(port, accept),
    dial: (port, peer, handler) => outer.dial(port, peer, handler),
    bind: (port, onDatagram) => outer.bind(port, onDatagram),
    sendDatagram: (port, peer, bytes) => outer.sendDatagram(port, peer, bytes),
    deliver: (id, payload, witness, group) => outer.deliver(id, payload, witness, group),
    report: (line) => outer.report(line),
    setInputOpen: (open) => outer.setInputOpen(open),
    setRole: (role) => outer.setRole(role),
    detected: (reason) => outer.detected(reason),
    log: (text) => outer.log(text),
  };
}
