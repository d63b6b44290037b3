import { basename, dirname, extname } from "node:path";
import { z } from "zod";
import { InputError } from "../errors.js";
import { type Document, documentOfValue, type Problem, readDocument, refuseProblems } from "../input/document.js";
import { validate } from "../input/validate.js";
import { type CampaignFields, type CampaignInput, campaignSchema, settings } from "./campaign-schema.js";
import { pointProblems, wholeProblems } from "./cross-check.js";
import type { Manifest } from "./manifest-schema.js";
import { expandMatrix, type TakesParam } from "./matrix.js";
import { describePoint, type Point, type PointSettings } from "./points.js";
import { findManifest, loadManifest, paramProblems, withDefaultParams } from "./stacks.js";

export interface Variant {
  /** As written in the campaign. */
  stack: string;
  params: Record<string, unknown>;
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
}

function loadVariants(document: Document, fields: CampaignFields, folder: string): Record<string, Variant> {
  const problems: Problem[] = [];
  const variants: Record<string, Variant> = {};
  for (const [name, { stack, params }] of Object.entries(fields.variants)) {
    const found = findManifest(stack, folder);
    if ("problem" in found) {
      problems.push({ path: ["variants", name, "stack"], message: found.problem });
      continue;
    }
    const manifest = loadManifest(found.path);
    for (const { path, message } of paramProblems(manifest, params)) {
      problems.push({ path: ["variants", name, "params", ...path], message });
    }
    variants[name] = { stack, params: withDefaultParams(manifest, params), manifest };
  }
  refuseProblems(document, problems);
  return variants;
}

function takesParam(folder: string): TakesParam {
  return (stack, name) => {
    const found = typeof stack === "string" ? findManifest(stack, folder) : undefined;
    // What is wrong with the stack is said when the variant is read.
    const declared = found && "path" in found ? loadManifest(found.path).params : undefined;
    return !declared || Object.hasOwn(declared, name);
  };
}

function settingsOf(point: Point, { nodes, workload, scenarios, variants }: Campaign): PointSettings {
  const params = Object.entries(variants).map(([name, variant]) => [name, variant.params]);
  return { point, nodes, workload, scenarios, params: Object.fromEntries(params) };
}

/**
 * Reads and validates a campaign and its manifests, and starts nothing.
 * Paths in a campaign object count from the current folder.
 */
export async function loadCampaign(source: string | CampaignInput, overrides: Overrides = {}): Promise<LoadedCampaign> {
  const given = Object.entries(validate(documentOfValue("options", overrides), overridesSchema));
  const isFile = typeof source === "string";
  const folder = isFile ? dirname(source) : ".";
  const document = isFile ? await readDocument(source) : documentOfValue("campaign", source);
  if (document.value === null) {
    refuseProblems(document, [
      { path: [], message: "the file is empty. Start with: variants: { a: { stack: fortika } }" },
    ]);
  }
  const readAt = (point: Point, atPoint: Document): Campaign => {
    try {
      const fields = validate(atPoint, campaignSchema);
      const campaign = {
        name: isFile ? basename(source, extname(source)) : "campaign",
        ...Object.fromEntries([...Object.entries(fields), ...given].filter(([, value]) => value !== undefined)),
        variants: loadVariants(atPoint, fields, folder),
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
  const all = expandMatrix(document, takesParam(folder)).map((at) => ({
    ...at,
    campaign: readAt(at.point, at.document),
  }));
  const isSwept = describePoint(all[0]!.point) !== "";
  const campaign = { ...all[0]!.campaign, points: isSwept ? all.map((at) => settingsOf(at.point, at.campaign)) : [] };
  refuseProblems(document, wholeProblems(campaign));
  return { campaign, document, folder };
}
