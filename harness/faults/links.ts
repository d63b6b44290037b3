import type { Link } from "../history/events.js";

/** The directed links from some nodes to some nodes. No node has one to itself. */
export function linksFrom(senders: string[], receivers: string[]): Link[] {
  return senders.flatMap((from) => receivers.filter((to) => to !== from).map((to): Link => [from, to]));
}
