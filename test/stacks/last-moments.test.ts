import { expect, test } from "vitest";
import registryConfinement from "../../stacks/jgroup/checks/registry-confinement.js";
import chatAgreement from "../../stacks/relacs/applications/checks/chat-agreement.js";
import chatIntegrity from "../../stacks/relacs/applications/checks/chat-integrity.js";

const nodes = ["n1", "n2"];
const at = (node, t) => ({ node, incarnation: 1, t, position: t });
const install = (node, t, view, group?) => ({
  ...at(node, t),
  ...{ type: "install", view, group, members: nodes, incarnations: [1, 1] },
});
const record = (node, t, kind, data) => ({ ...at(node, t), type: "record", kind, data });
const binding = { name: "service", server: "n2", incarnation: 1, version: 1, bound: true };

// In each, n1 prints a line at 2 that follows from one of n2, which is missing.
test.each([
  [
    chatAgreement,
    [install("n1", 0, "A"), install("n2", 0, "A"), install("n1", 2, "B")],
    [record("n1", 1, "output", { id: "a" })],
  ],
  [chatIntegrity, [install("n1", 0, "A")], [record("n1", 2, "output", { id: "a" })]],
  [
    registryConfinement,
    [install("n1", 0, "A", "registry")],
    [record("n1", 2, "registry", { table: [binding], called: [] })],
  ],
])("$0.name does not miss a line that was unread when the trial ended", ({ check }, installs, records) => {
  const history = { nodes, witnesses: nodes, broadcasts: [{ ...at("n2", 1), id: "a" }], installs, records };
  expect(check({ ...history, readUntil: 2 })).toBeUndefined();
  expect(check({ ...history, readUntil: 2.5 })).toBeDefined();
});
