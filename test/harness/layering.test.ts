import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/files.js";

function importsIn(folder, pattern = /\.ts$/) {
  const files = readdirSync(join(ROOT, folder), { recursive: true }).filter((name) => pattern.test(name));
  const statements = /^(?:import|export)[^;]*? from "[^"]*"|import\("[^"]*"\)/gm;
  return files.flatMap((name) => readFileSync(join(ROOT, folder, name), "utf8").match(statements) ?? []);
}

test("the harness imports nothing from the stacks", () => {
  expect(importsIn("harness").length).toBeGreaterThan(100);
  expect(importsIn("harness").filter((statement) => statement.includes("/stacks/"))).toEqual([]);
});

test("the stacks take only the node protocol's types from the harness", () => {
  const taken = importsIn("stacks").filter((statement) => statement.includes("/harness/"));
  expect(taken.length).toBeGreaterThan(0);
  for (const statement of taken) expect(statement).toMatch(/^(import|export) type .*node-protocol\.js"$/s);
});

test("the stacks' checks load only checks, which are all of their source that the package has", () => {
  const loaded = importsIn("stacks", /\/checks\/.*\.ts$/).filter((statement) => !statement.startsWith("import type "));
  expect(loaded.length).toBeGreaterThan(20);
  expect(loaded.filter((statement) => !/"(\.|[./]+\/kit\/checks)\/[\w-]+\.js"$/.test(statement))).toEqual([]);
});
