import { isModulePath, loadModel, loadProperty } from "../checks/user-checks.js";
import { InputError } from "../errors.js";
import { bundleModule } from "../input/user-module.js";
import { packageFile } from "../package-files.js";
import type { Campaign } from "./load-campaign.js";
import { pointsOf } from "./points.js";
import { checkListsOf } from "./promises.js";

/** The code of a campaign's drivers, models and properties, by path. Editing them during a run changes nothing. */
export type Bundles = Record<string, string>;

function entryOfDriver(specifier: string): string {
  const [driver, thread] = [specifier, packageFile("dist/harness/adapters/driver/driver-thread.js")].map((file) =>
    JSON.stringify(file),
  );
  return `import * as driver from ${driver}; import { perform } from ${driver}; import { serve } from ${thread};
    serve({ ...driver, perform });`;
}

function bundleDriver(path: string): string {
  try {
    return bundleModule(path, entryOfDriver);
  } catch (error) {
    if (!(error instanceof InputError && /No matching export .* for import "perform"/.test(error.message))) throw error;
    throw new InputError(`${path}: this is no driver. Write: export async function perform(request, context) { ... }`);
  }
}

/** @throws InputError if a module is missing, cannot be compiled, or is not of its kind. */
export function bundlesOf(campaign: Campaign): Bundles {
  const bundles: Bundles = {};
  for (const { manifest } of Object.values(campaign.variants)) {
    if (manifest.driver) bundles[manifest.driver] ??= bundleDriver(manifest.driver);
    for (const checks of checkListsOf(manifest)) {
      const names = checks.map((path) => {
        bundles[path] ??= bundleModule(path);
        return loadProperty(path, bundles[path]).name;
      });
      const twice = names.find((name, position) => names.indexOf(name) !== position);
      if (twice) throw new InputError(`two checks of ${manifest.name} are named ${twice}. Rename one.`);
    }
  }
  for (const { workload } of pointsOf(campaign).map((at) => at.campaign)) {
    const model = workload.type === "operations" ? workload.model : undefined;
    if (model !== undefined && isModulePath(model)) bundles[model] ??= bundleModule(model);
    if (model !== undefined) loadModel(model, bundles[model]);
  }
  return bundles;
}
