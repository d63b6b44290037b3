import { RUNTIME_NAMES, type RuntimeName } from "../campaign/campaign-schema.js";
import { HostError } from "../errors.js";
import { indent, textTable } from "../report/text-table.js";
import { FEATURE_NAMES, FEATURES } from "../runtime/features.js";
import { RUNTIMES } from "../runtime/runtime-table.js";
import { describeHost } from "../store/host.js";

const BASICS = "running nodes, crashes and pauses";

async function examine(name: RuntimeName): Promise<string[][]> {
  const runtime = (await RUNTIMES[name]()).createRuntime();
  try {
    const lacks = await runtime.survey(FEATURE_NAMES);
    const rows = FEATURE_NAMES.map((feature) =>
      lacks[feature] ? ["no", `${FEATURES[feature]}: ${lacks[feature]}`] : ["yes", FEATURES[feature]],
    );
    return [["yes", BASICS], ...rows];
  } catch (error) {
    if (error instanceof HostError) return [["no", `${BASICS}: ${error.message}`]];
    throw error;
  } finally {
    await runtime.cleanUp();
  }
}

/** With `runtime` given, the exit code says whether that runtime can do everything. */
export async function doctor(options: { runtime?: RuntimeName }): Promise<number> {
  const { failsilent, node, platform, kernel, arch, cores } = describeHost();
  console.log(`failsilent ${failsilent}, Node ${node}, ${platform} ${kernel} ${arch}, ${cores} cores`);
  let lacking = false;
  for (const name of options.runtime ? [options.runtime] : RUNTIME_NAMES) {
    const rows = await examine(name);
    lacking ||= rows.some(([answer]) => answer === "no");
    console.log(`\nRuntime ${name}\n${indent(textTable(rows))}`);
  }
  return options.runtime && lacking ? 4 : 0;
}
