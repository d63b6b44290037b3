import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, test } from "vitest";
import { readRun, runCampaign } from "../../harness/index.js";
import { fileWith, folderWith, IDLE, PUPPET, ROOT } from "./files.js";

export const CLI = join(ROOT, "dist/harness/cli/main.js");

/** Docker tests use only an engine that DOCKER_HOST names. */
export function describeOn(runtime, title, body) {
  if (runtime === "local" || process.env.DOCKER_HOST) return describe(`${title} (${runtime})`, body);
  return test(`${title} (${runtime})`, ({ skip }) => {
    if (process.env.FAILSILENT_REQUIRE_DOCKER) throw new Error("DOCKER_HOST is not set, and these tests may not skip");
    skip("set DOCKER_HOST to run the Docker tests");
  });
}

export function describeOnBothRuntimes(title, body) {
  for (const runtime of ["local", "docker"]) describeOn(runtime, title, () => body(runtime));
}

export function cli(args, options = {}) {
  const DOCKER_HOST = process.env.DOCKER_HOST ?? `unix://${folderWith()}/no-engine.sock`;
  return execa(process.execPath, [CLI, ...args], { reject: false, ...options, env: { DOCKER_HOST, ...options.env } });
}

export const SMALL_CAMPAIGN = {
  trials: 1,
  variants: { puppet: { stack: PUPPET } },
  workload: { rate: 100, messages: 30, size: 200, senders: ["n2"] },
  startup: "60s",
  // Trials that owe nothing end long before this, so it can be generous.
  settle: "30s",
  // Otherwise a stall of the host turns a planted hang into an error.
  lateness: "1m",
  gates: [],
};

export function puppet(act, params = {}) {
  return { stack: PUPPET, params: { act, ...params } };
}

/** Runs a campaign, and gives each trial's result with its history and logs by `variant/scenario`. */
export async function run(campaign, options = {}) {
  const result = await runCampaign({ ...SMALL_CAMPAIGN, ...campaign }, { out: folderWith(), ...options });
  const open = (trial) => {
    const read = (name) => readFileSync(join(result.folder, "trials", trial.id, name), "utf8");
    const history = read("history.jsonl").trim().split("\n").map(JSON.parse);
    const events = (type, node) => history.filter((event) => event.type === type && (!node || event.node === node));
    const effects = events("fault").filter(({ phase }) => phase === "effect");
    return { ...trial, history, events, effects, log: (node) => read(`${node}.log`) };
  };
  const trial = (name) => open(result.trials.find(({ variant, scenario }) => `${variant}/${scenario}` === name));
  return { ...result, trial, all: () => result.trials.map(open) };
}

export function paced(params = {}) {
  return { stack: join(ROOT, "test/fixtures/paced"), params };
}

/** Resolves once the command has printed something that matches on stderr. */
export function printed(child, pattern) {
  let text = "";
  return new Promise((resolve, reject) => {
    child.stderr.on("data", (chunk) => {
      text += chunk;
      if (pattern.test(text)) resolve(text);
    });
    child.then(({ stdout }) => reject(new Error(`it ended without printing ${pattern}:\n${text}\n${stdout}`)));
  });
}

/** The ids of the trials that a command reported as finished. */
export function reportedIds({ stderr }) {
  return [...stderr.matchAll(/^\[\d+\/\d+\] (\S+):/gm)].map(([, id]) => id);
}

/** Each trial's id, outcome and faults as drawn. */
export function trialsIn(folder) {
  return readRun(folder).trials.map(({ id, outcome }) => {
    const [header] = readFileSync(join(folder, "trials", id, "history.jsonl"), "utf8").split("\n", 1);
    return { id, outcome, faults: JSON.parse(header).faults };
  });
}

export function campaignFile(fields) {
  return fileWith("campaign.json", JSON.stringify({ ...SMALL_CAMPAIGN, ...fields }));
}

/** Trials of a tenth of a second, on a lone node. */
export const QUICK = {
  nodes: 1,
  variants: { idle: { stack: IDLE } },
  workload: { rate: 1000, messages: 5 },
  quiet: "5ms",
  gates: undefined,
};
