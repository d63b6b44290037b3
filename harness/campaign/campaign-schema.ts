import { z } from "zod";
import { CLAIM_NAMES } from "../checks/property-table.js";
import { scenarioSchema } from "../faults/scenario.js";
import { workloadSchema } from "../workloads/workload-table.js";
import { duration, fixedNodeList, positiveDuration } from "./fields.js";
import { gateSchema } from "./gate-schema.js";
import { matrixSchema } from "./matrix.js";
import { networkSchema } from "./network.js";
import { percentage } from "./percentage.js";

export const RUNTIME_NAMES = ["local", "docker"] as const;
export type RuntimeName = (typeof RUNTIME_NAMES)[number];

export const KEEP_LEVELS = ["all", "history", "result"] as const;

const variant = z.strictObject({
  stack: z.string().min(1).describe("The name of a bundled stack, or the path of a manifest."),
  params: z.record(z.string(), z.unknown()).default({}).describe("Passed to each node in its init line."),
  servers: fixedNodeList.optional().describe("Takes the place of the servers of a workload of calls."),
  alsoClaims: z.array(z.enum(CLAIM_NAMES)).optional().describe("Properties to hold it to beside its manifest's."),
});

const until = z.strictObject({
  metric: z.string().min(1),
  within: percentage
    .refine((share) => share > 0, "no interval is that narrow.")
    .describe("The half-width to reach, as a share of the mean."),
  maxTrials: z.int().min(2).max(1e6).default(100),
});

const checkBudget = z.strictObject({
  time: positiveDuration.prefault("60s"),
  memoryMb: z.int().min(1).max(65_536).default(1000),
});

const name = z.string().min(1).max(200);
const hasEntries = (record: object): boolean => Object.keys(record).length > 0;

/** What the command line may override. */
export const settings = {
  seed: z.int().min(0).describe("The same seed gives the same plan."),
  trials: z.int().min(1).max(1e6).describe("Repetitions per variant, scenario and point of the matrix."),
  jobs: z.int().min(1).max(256).describe("Trials that run at once. More than one disturbs the timings."),
  runtime: z.enum(RUNTIME_NAMES),
  keep: z
    .enum(KEEP_LEVELS)
    .describe("What stays of a passing trial: all, its history but no logs, or just its result."),
};

export const campaignSchema = z
  .strictObject({
    $schema: z.string().optional(),
    name: name.optional().describe("Default: the name of the file."),
    description: z.string().optional(),
    seed: settings.seed.default(1),
    trialSeed: z.int().min(0).optional().describe("Gives every trial the same plan, drawn from this seed."),
    nodes: z.int().min(1).max(64).default(3).describe("The size of the group: n1, n2 and so on."),
    trials: settings.trials.default(3),
    jobs: settings.jobs.default(1),
    runtime: settings.runtime.default("local"),
    keep: settings.keep.default("all"),
    variants: z.record(name, variant).refine(hasEntries, "name at least one, such as: mine: { stack: fortika }"),
    workload: workloadSchema.prefault({}),
    network: networkSchema.optional().describe("LANs joined by a WAN, with a delay on each link. Default: no delay."),
    matrix: matrixSchema.optional(),
    until: until.optional().describe("Adds repetitions until the metric's intervals are this narrow."),
    margin: percentage.prefault("10%").describe("Variants that differ by less are reported as equivalent."),
    tap: z.boolean().default(false).describe("Passes every trial's traffic through the tap, which counts it."),
    lateness: positiveDuration
      .prefault("10ms")
      .describe("A trial whose load is later than this, at p99, counts in no timing."),
    startup: positiveDuration.prefault("10s").describe("The longest wait for the nodes to be ready."),
    settle: duration
      .prefault("2s")
      .describe(
        "The longest wait for what is owed after the load and the last fault. With operations, by default 15s.",
      ),
    checkBudget: checkBudget.prefault({}).describe("A trial whose linearizability takes more to check is undecided."),
    quiet: duration.prefault("50ms").describe("How long all must be still, with nothing owed, to end a trial early."),
    scenarios: z
      .record(name, scenarioSchema)
      .refine(hasEntries, "name at least one, such as: baseline: []")
      .prefault({ baseline: [] }),
    gates: z
      .array(gateSchema)
      .default([{ metric: "violations", max: 0 }])
      .describe("Default: no violations anywhere. A study that expects some says []."),
  })
  .meta({ title: "failsilent campaign" });

/** A campaign as it is written. */
export type CampaignInput = z.input<typeof campaignSchema>;
export type CampaignFields = z.output<typeof campaignSchema>;
