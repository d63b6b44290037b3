import { HISTORY_VERSION } from "../../../history/events.js";
import { History, type NodeRecord } from "../../../history/history.js";
import type { Property, View } from "../../property.js";
import { callsIn, executionsOf, serversAmong } from "./call-records.js";

/** A call is a broadcast of its client that a server delivers by executing it. So the checks of broadcasts fit calls. */

const VERBS: Record<string, string> = {
  delivered: "executed",
  "broadcast of": "call",
  broadcast: "issued",
  message: "call",
  messages: "calls",
};

const known = new WeakMap<NodeRecord[], History>();

function broadcastsFor(view: View): History {
  const history = new History();
  history.add({ type: "header", version: HISTORY_VERSION, nodes: view.nodes.map(({ name }) => name) });
  const issued = new Map(view.nodes.flatMap(({ incarnations }) => incarnations.map((one) => [one, [] as string[]])));
  for (const [id, { caller, isVoid, executions }] of callsIn(view)) {
    const hasRun = executions.some(({ process }) => view.correct.includes(process.node));
    if (!isVoid || hasRun) issued.get(caller)!.push(id);
  }
  for (const [process, ids] of issued) {
    const node = process.node.name;
    if (process.number > 1) history.add({ t: 0, node, type: "restart" });
    for (const id of ids) history.add({ t: 0, node, type: "broadcast", id });
    for (const { id } of executionsOf(process)) history.add({ t: 0, node, type: "deliver", id });
  }
  return history;
}

function recast(view: View): View {
  if (!known.has(view.nodes)) known.set(view.nodes, broadcastsFor(view));
  const { messages, nodes } = known.get(view.nodes)!;
  const servers = (of: NodeRecord[]): NodeRecord[] => serversAmong(view, of).map(({ name }) => nodes.get(name)!);
  return {
    rulebook: view.rulebook,
    messages,
    operations: [],
    nodes: [...nodes.values()],
    witnesses: servers(view.witnesses),
    correct: servers(view.correct),
    debtors: servers(view.debtors),
    sources: view.sources && servers(view.sources),
  };
}

const reworded = (sentence: string): string =>
  sentence.replace(/\b(delivered|broadcast of|broadcast|messages?)\b/g, (word) => VERBS[word]!);

export function overExecutions({ kind, check }: Property, holdsWhen: string): Property {
  return {
    kind,
    needs: ["executions"],
    holdsWhen,
    check(view) {
      const found = check(recast(view));
      return found && "message" in found ? { ...found, message: reworded(found.message) } : found;
    },
  };
}
