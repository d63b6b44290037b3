import { z } from "zod";
import { campaignSchema } from "../campaign/campaign-schema.js";
import { manifestSchema } from "../campaign/manifest-schema.js";

/** Draft 7 is what editors understand best. */
export function schema(kind: "campaign" | "manifest"): number {
  const source = kind === "campaign" ? campaignSchema : manifestSchema;
  console.log(JSON.stringify(z.toJSONSchema(source, { io: "input", target: "draft-7" }), null, 2));
  return 0;
}
