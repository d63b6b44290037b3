import type { NodeIndex, Report } from "../environment.js";
import { FRAME_TYPE_OFFSET } from "../wire/frames.js";
import { declares, type FaultEvent } from "./history.js";
import type { Fault, ReportTrigger } from "./schedule.js";
import type { DatagramInterceptor, Interceptor, World } from "./simulated-node.js";

/** Starts a fault now, or arms its trigger. `number` is its place in the schedule. */
export function inject(fault: Fault, world: World, number = 0): void {
  if (!fault.when) {
    start(fault, world, number);
    return;
  }
  if ("reports" in fault.when) {
    awaitReport(fault.when, world, () => start(fault, world, number));
    return;
  }
  const { node, code, port, skip } = fault.when;
  const { interceptors, datagramInterceptors } = world.nodes[node]!;
  let seen = 0;
  const trigger = (_: NodeIndex, bytes: Buffer, via?: string): Buffer => {
    if (via === port && bytes[port ? 0 : FRAME_TYPE_OFFSET] === code && seen++ === skip) {
      (port ? datagramInterceptors : interceptors).delete(trigger);
      start(fault, world, number);
    }
    return bytes;
  };
  (port ? datagramInterceptors : interceptors).add(trigger);
}

function awaitReport({ node, reports, skip, delayMs }: ReportTrigger, world: World, strike: () => void): void {
  const { observers } = world.nodes[node]!;
  let seen = 0;
  const observer = (line: Report): void => {
    if (line.type !== reports || seen++ < skip) return;
    observers.delete(observer);
    if (delayMs) world.network.clock.after(delayMs, strike);
    else strike();
  };
  observers.add(observer);
}

function start(fault: Fault, world: World, number: number): void {
  const { network, nodes, names, history } = world;
  const record = (event: Omit<FaultEvent, "type" | "fault">): void =>
    void history.push({ t: network.clock.now, type: "fault", fault: number, ...event });
  const blame = (node: NodeIndex): void => record({ phase: "effect", node: names[node], leaves: "faulty" });
  switch (fault.type) {
    case "crash":
      if (nodes[fault.node]!.alive && fault.forMs !== undefined)
        network.clock.after(fault.forMs, () => world.restart(fault.node));
      nodes[fault.node]!.crash();
      break;
    case "join":
    case "leave":
      nodes[fault.node]!.order(fault.type, fault.group);
      break;
    case "blame":
      blame(fault.node);
      break;
    case "misbehave": {
      const node = nodes[fault.node]!;
      awaitReport({ node: fault.node, reports: "misbehave", skip: 0 }, world, () => blame(fault.node));
      node.feed((stack) => stack.onMisbehave?.(fault.as));
      if (fault.forMs !== undefined)
        network.clock.after(fault.forMs, () => node.feed((stack) => stack.onMisbehave?.(null)));
      break;
    }
    case "clock":
      nodes[fault.node]!.skew = { ...fault, since: network.clock.now };
      break;
    case "pause":
      network.clock.after(fault.forMs, nodes[fault.node]!.pause());
      break;
    case "cut": {
      const heal = network.cut(fault.links, fault.only);
      if (fault.forMs !== undefined) network.clock.after(fault.forMs, heal);
      // Other stacks are held to their claims whatever is cut, but here each side of a lasting cut has its own debts.
      if (!declares(history, "partitionable-views")) break;
      const links = fault.links.map((link) => link.map((node) => names[node]!));
      record({ phase: "start", [fault.only ? "impairs" : "cuts"]: links });
      if (fault.forMs !== undefined) network.clock.after(fault.forMs, () => record({ phase: "end" }));
      break;
    }
    case "break": {
      const [from, to] = fault.link;
      for (const stream of nodes[from]!.streams) {
        if (stream.dialled && stream.peer === to) stream.break(fault.silent);
      }
      break;
    }
    case "corrupt": {
      const { interceptors } = nodes[fault.node]!;
      const flip: Interceptor = (_, frame) => {
        if (fault.code !== undefined && frame[FRAME_TYPE_OFFSET] !== fault.code) return frame;
        interceptors.delete(flip);
        return withBitFlipped(frame, fault.bit ?? network.random.integer(0, 8 * frame.length - 1));
      };
      interceptors.add(flip);
      break;
    }
    case "drop": {
      const { datagramInterceptors } = nodes[fault.node]!;
      let left = fault.count;
      const lose: DatagramInterceptor = (to, bytes, port) => {
        if (port !== fault.port || bytes[0] !== fault.code || to !== (fault.to ?? to)) return bytes;
        if (--left === 0) datagramInterceptors.delete(lose);
        return undefined;
      };
      datagramInterceptors.add(lose);
      break;
    }
    case "network":
      network.conditions = fault.conditions;
      break;
  }
}

/** A copy. Bit 0 is the highest bit of the first byte. */
export function withBitFlipped(bytes: Buffer, bit: number): Buffer {
  const copy = Buffer.from(bytes);
  copy[bit >> 3]! ^= 0x80 >> (bit & 7);
  return copy;
}
