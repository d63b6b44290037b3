import type { CheckedHistory } from "failsilent";

/** The last list of servers that each of these nodes has reported. A mere client reports none. */
export function lastLists({ records }: CheckedHistory, nodes: string[]): Map<string, string[]> {
  const lists = records.filter(({ kind, node }) => kind === "servers" && nodes.includes(node));
  return new Map(lists.map(({ node, data }) => [node, data as string[]]));
}
