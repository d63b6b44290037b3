import { basename, dirname, extname, resolve } from "node:path";
import { z } from "zod";
import { isModulePath } from "../checks/user-checks.js";
import { InputError } from "../errors.js";
import { type Document, documentOfValue, type Problem, refuseProblems } from "../input/document.js";
import { spelledAsOnDisk } from "../input/paths.js";
import { readDocument } from "../input/read-document.js";
import { respelled } from "../input/respell.js";
import { validate } from "../input/validate.js";
import { hasClients, type Workload } from "../workloads/workload-table.js";
import { type Bundles, bundlesOf } from "./bundles.js";
import { type CampaignFields, type CampaignInput, campaignSchema, settings } from "./campaign-schema.js";
import { pointProblems, wholeProblems } from "./cross-check.js";
import { promiseProblems } from "./manifest-problems.js";
import type { Manifest } from "./manifest-schema.js";
import { expandMatrix, type TakesParam } from "./matrix.js";
import { paramProblems, withDefaultParams } from "./params.js";
import { describePoint, type Point, type PointSettings } from "./points.js";
import { manifestUnder, withClaims } from "./promises.js";
import { campaignSpellers } from "./spellers.js";
import { type StackReader, stackReader } from "./stacks.js";

const SETTLE_OF_OPERATIONS_MS = 15_000;

export interface Variant {
  /** As written in the campaign. */
  stack: string;
  params: Record<string, unknown>;
  servers?: string[];
  alsoClaims?: Manifest["claims"];
  /** Its claims include `alsoClaims`. */
  manifest: Manifest;
}

/** A campaign with its defaults filled in, its manifests read, and its durations in milliseconds. */
export type Campaign = Omit<CampaignFields, "name" | "variants"> & {
  name: string;
  variants: Record<string, Variant>;
  /** One for each point of the matrix, if there is one. The fields above are then those of the first. */
  points: PointSettings[];
};

const overridesSchema = z.object(settings).partial();
export type Overrides = z.input<typeof overridesSchema>;

export interface LoadedCampaign {
  campaign: Campaign;
  /** For pointing at a field in later refusals. */
  document: Document;
  /** Where its paths count from. */
  folder: string;
  bundles: Bundles;
}

function loadVariants(document: Document, fields: CampaignFields, readStack: StackReader): Record<string, Variant> {
  const problems: Problem[] = [];
  const variants: Record<string, Variant> = {};
  for (const [name, { stack, params, servers, alsoClaims }] of Object.entries(fields.variants)) {
    const manifest = readStack(stack);
    if (typeof manifest === "string") {
      problems.push({ path: ["variants", name, "stack"], message: manifest });
      continue;
    }
    for (const { path, message } of paramProblems(manifest, params)) {
      problems.push({ path: ["variants", name, "params", ...path], message });
    }
    variants[name] = { stack, params: withDefaultParams(manifest, params), ...(servers && { servers }), manifest };
    // Entries that are sound one by one may clash.
    for (const { message } of promiseProblems(manifestUnder(manifest, variants[name].params))) {
      problems.push({
        path: ["variants", name, "params"],
        message: `with all entries of the manifest's "when" that fit these, ${message}`,
      });
    }
    if (!alsoClaims || problems.length > 0) continue;
    variants[name] = { ...variants[name], alsoClaims, manifest: withClaims(manifest, alsoClaims) };
    for (const { message } of promiseProblems(manifestUnder(variants[name].manifest, variants[name].params))) {
      problems.push({
        path: ["variants", name, "alsoClaims"],
        message: `the manifest must allow for these: ${message}`,
      });
    }
  }
  refuseProblems(document, problems);
  return variants;
}

/** What is wrong with the stack is said when the variant is read. */
function manifestIfAny(stack: unknown, readStack: StackReader): Manifest | undefined {
  const manifest = typeof stack === "string" ? readStack(stack) : undefined;
  return typeof manifest === "string" ? undefined : manifest;
}

/** To a Maelstrom node, `broadcast` is Maelstrom's workload of that name. */
function inTheStacksWords(document: Document, readStack: StackReader): Document {
  const { variants, workload = {} } = Object(document.value);
  const isMaelstrom = (variant: unknown): boolean =>
    manifestIfAny(Object(variant).stack, readStack)?.adapter === "maelstrom";
  const isBroadcast = workload instanceof Object && (workload.type ?? "broadcast") === "broadcast";
  if (!isBroadcast || !Object.values(Object(variants)).some(isMaelstrom)) return document;
  return { ...document, value: { ...Object(document.value), workload: { ...workload, type: "maelstrom-broadcast" } } };
}

/** Sets what depends on the workload: a model's path counts from the campaign, and a service takes a while to recover. */
function forOperations({ workload }: CampaignFields, document: Document, folder: string): Partial<CampaignFields> {
  const model = workload.type === "operations" ? workload.model : undefined;
  return {
    ...(model && isModulePath(model) && { workload: { ...workload, model: resolve(folder, model) } as Workload }),
    ...(hasClients(workload) && Object(document.value).settle === undefined && { settle: SETTLE_OF_OPERATIONS_MS }),
  };
}

function takesParam(readStack: StackReader): TakesParam {
  return (stack, name) => {
    const declared = manifestIfAny(stack, readStack)?.params;
    return !declared || Object.hasOwn(declared, name);
  };
}

function settingsOf(point: Point, { nodes, workload, network, scenarios, variants }: Campaign): PointSettings {
  const params = Object.entries(variants).map(([name, variant]) => [name, variant.params]);
  return { point, nodes, workload, network, scenarios, params: Object.fromEntries(params) };
}

/**
 * Reads and validates a campaign and its manifests, and starts nothing.
 * Paths in a campaign object count from the current folder.
 */
export async function loadCampaign(source: string | CampaignInput, overrides: Overrides = {}): Promise<LoadedCampaign> {
  const given = Object.entries(validate(documentOfValue("options", overrides), overridesSchema));
  const path = typeof source === "string" ? spelledAsOnDisk(source) : undefined;
  const folder = dirname(path ?? ".");
  const written = path === undefined ? documentOfValue("campaign", source) : await readDocument(path);
  const spellers = campaignSpellers(folder);
  const document = respelled(written, campaignSchema, spellers);
  const readStack = stackReader(folder);
  if (document.value === null) {
    refuseProblems(document, [
      { path: [], message: "the file is empty. Start with: variants: { a: { stack: fortika } }" },
    ]);
  }
  const readAt = (point: Point, atPoint: Document): Campaign => {
    try {
      const fields = validate(
        inTheStacksWords(respelled(atPoint, campaignSchema, spellers), readStack),
        campaignSchema,
      );
      const campaign = {
        name: path === undefined ? "campaign" : basename(path, extname(path)),
        ...Object.fromEntries([...Object.entries(fields), ...given].filter(([, value]) => value !== undefined)),
        ...forOperations(fields, atPoint, folder),
        variants: loadVariants(atPoint, fields, readStack),
        points: [] as PointSettings[],
      } as Campaign;
      refuseProblems(atPoint, pointProblems(campaign));
      return campaign;
    } catch (error) {
      const where = describePoint(point);
      throw error instanceof InputError && where
        ? new InputError(`${error.message}\nThat is at ${where} of the matrix.`)
        : error;
    }
  };
  const all = expandMatrix(document, takesParam(readStack)).map((at) => ({
    ...at,
    campaign: readAt(at.point, at.document),
  }));
  const isSwept = describePoint(all[0]!.point) !== "";
  const campaign = { ...all[0]!.campaign, points: isSwept ? all.map((at) => settingsOf(at.point, at.campaign)) : [] };
  refuseProblems(document, wholeProblems(campaign));
  return { campaign, document, folder, bundles: bundlesOf(campaign) };
}
