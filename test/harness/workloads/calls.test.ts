import { expect, test } from "vitest";
import { claimsUnder } from "../../../harness/campaign/claims.js";
import { loadCampaign } from "../../../harness/campaign/load-campaign.js";
import { counterFrom, operationSharesOf } from "../../../harness/workloads/operations/operation-load.js";
import { workloadSchema, workOf } from "../../../harness/workloads/workload-table.js";
import { fileWith } from "../../support/files.js";

const NODES = ["n1", "n2", "n3"];
const parsed = (fields) => workloadSchema.parse({ type: "calls", ...fields });

function load(fields, manifest = { reports: ["executions"] }) {
  const stack = fileWith("stack.yaml", JSON.stringify({ name: "s", command: ["node"], ...manifest }));
  return loadCampaign({ nodes: 3, workload: { type: "calls", ...fields }, variants: { a: { stack } } });
}

test("arguments have their size and differ, and only servers make their share of internal calls", () => {
  const workload = parsed({ messages: 2000, size: 8, senders: ["n1", "n3"], servers: ["n1", "n2"], internal: "30%" });
  const shares = operationSharesOf(workOf(workload), workload, NODES, 1);
  const values = [...shares.values()].flatMap(({ calls }) => calls.map(({ value }) => value));
  expect([new Set(values).size, [...new Set(values.map(({ length }) => length))]]).toEqual([2000, [8]]);
  const internalAt = (node) => shares.get(node).calls.filter(({ f }) => f === "group-call").length / 1000;
  expect([internalAt("n1"), internalAt("n3")]).toEqual([expect.closeTo(0.3, 1), 0]);
});

test.each([
  [{}, [["call"], ["call"], ["call"]]],
  [{ senders: "n3", numbered: true }, [[], [], ["numbered-call"]]],
  [{ servers: "n1", internal: "50%" }, [["call", "group-call"], ["call"], ["call"]]],
  [{ servers: "n1", internal: "100%" }, [["group-call"], ["call"], ["call"]]],
])("the final calls of %j", (fields, expected) => {
  const workload = parsed(fields);
  const stepsAt = (node) => workOf(workload).finalSteps(workload, counterFrom(0), node).flat();
  expect(NODES.map((node) => stepsAt(node).map((call) => call().f))).toEqual(expected);
});

test.each([
  [{ servers: ["n1", "n4"] }, "there is no n4 in a group of 3 nodes"],
  [{ servers: [] }, "workload.servers"],
  [{ servers: "n1", senders: "n2", internal: "10%" }, "only a server makes internal calls"],
  [{ internal: 0.1 }, "is not a percentage"],
  [{ internal: "101%" }, "a share is 100% at most"],
  [{ size: 7 }, "workload.size"],
  [{ size: 16_384, messages: 100_000 }, "the arguments of this load"],
])("the workload %j is refused", async (fields, message) => {
  await expect(load(fields)).rejects.toThrow(message);
});

test.each([
  [{ adapter: "maelstrom" }, "Maelstrom's protocol has no calls"],
  [{ claims: ["total-order"] }, "executions"],
  [{ claims: ["reply-coverage"], reports: ["executions"] }, "partitionable-views"],
])("the manifest %j cannot take calls", async (manifest, message) => {
  await expect(load({}, manifest)).rejects.toThrow(message);
});

test.each([
  [{ reports: ["executions"] }, ["integrity", "correct-result", "reply-validity", "termination", "availability"]],
  [{}, ["correct-result", "availability"]],
])("without claims, the manifest %j is held to what it can show", (manifest, expected) => {
  expect(claimsUnder({ claims: [], hasOwnClaims: false, ...manifest }, parsed({}))).toEqual(expected);
});
