import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { StdioAdapter } from "../../../harness/adapters/stdio.js";
import { Misbehaviour } from "../../../harness/agent/misbehaviour.js";

/** The faults that have an effect when the node says that it lied, after the orders. */
async function creditedAfter(giveOrders) {
  const events = [];
  const emit = (event) => events.push(event);
  const process = { init: { node: "n1" }, stdin: new PassThrough(), stdout: new PassThrough(), emit };
  const adapter = new StdioAdapter(process, 100);
  giveOrders(new Misbehaviour("n1", emit), adapter);
  process.stdout.write('{"type":"misbehave","as":"lie"}\n');
  await setImmediate();
  return events.filter(({ phase }) => phase === "effect").map(({ fault }) => fault);
}

test("a deed is no evidence for an earlier fault that ended without one", async () => {
  const credited = await creditedAfter((faults, adapter) => {
    faults.begin(0, "lie", adapter);
    faults.end(0);
    faults.begin(1, "lie", adapter);
  });
  expect(credited).toEqual([1]);
});

test("a deed that is read just after its fault's end still counts", async () => {
  const credited = await creditedAfter((faults, adapter) => {
    faults.begin(0, "lie", adapter);
    faults.end(0);
  });
  expect(credited).toEqual([0]);
});
