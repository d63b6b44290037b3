import { basename, dirname, extname } from "node:path";
import { z } from "zod";
import { type Document, documentOfValue, type Problem, readDocument, refuseProblems } from "../input/document.js";
import { validate } from "../input/validate.js";
import { type CampaignFields, type CampaignInput, campaignSchema, settings } from "./campaign-schema.js";
import { crossCheck } from "./cross-check.js";
import type { Manifest } from "./manifest-schema.js";
import { findManifest, loadManifest, paramProblems, withDefaultParams } from "./stacks.js";

export interface Variant {
  /** As written in the campaign. */
  stack: string;
  params: Record<string, unknown>;
  manifest: Manifest;
}

/** A campaign with its defaults filled in, its manifests read, and its durations in milliseconds. */
export type Campaign = Omit<CampaignFields, "name" | "variants"> & { name: string; variants: Record<string, Variant> };

const overridesSchema = z.object(settings).partial();
export type Overrides = z.input<typeof overridesSchema>;

export interface LoadedCampaign {
  campaign: Campaign;
  /** For pointing at a field in later refusals. */
  document: Document;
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

/**
 * Reads and validates a campaign and its manifests, and starts nothing.
 * Paths in a campaign object count from the current folder.
 */
export async function loadCampaign(source: string | CampaignInput, overrides: Overrides = {}): Promise<LoadedCampaign> {
  const given = Object.entries(validate(documentOfValue("options", overrides), overridesSchema));
  const isFile = typeof source === "string";
  const document = isFile ? await readDocument(source) : documentOfValue("campaign", source);
  if (document.value === null) {
    refuseProblems(document, [
      { path: [], message: "the file is empty. Start with: variants: { a: { stack: fortika } }" },
    ]);
  }
  const fields = validate(document, campaignSchema);
  const campaign: Campaign = {
    name: isFile ? basename(source, extname(source)) : "campaign",
    ...Object.fromEntries([...Object.entries(fields), ...given].filter(([, value]) => value !== undefined)),
    variants: loadVariants(document, fields, isFile ? dirname(source) : "."),
  } as Campaign;
  refuseProblems(document, crossCheck(campaign));
  return { campaign, document };
}
