/**
 * A history from one line per node, such as `n1: "+a a b crash"`. `+a` broadcasts a, `a` delivers it, and `a~`
 * delivers it with another payload. `crash` is the node's own, `killed` is a fault's, and `restart` follows either.
 */
export function history(lines, header = {}) {
  const events = Object.entries(lines).flatMap(([node, line]) =>
    line
      .split(" ")
      .filter(Boolean)
      .map((word, t) => {
        if (word === "crash" || word === "restart") return { t, node, type: word };
        if (word === "killed") return { t, node, type: "crash", signal: "SIGKILL", injected: true };
        if (word.startsWith("+")) return { t, node, type: "broadcast", id: word.slice(1), crc: 1 };
        return { t, node, type: "deliver", id: word.replace("~", ""), crc: word.endsWith("~") ? 2 : 1 };
      }),
  );
  return [{ type: "header", version: 1, nodes: Object.keys(lines), ...header }, ...events];
}

export function jsonLines(events) {
  return events.map((event) => `${JSON.stringify(event)}\n`).join("");
}
