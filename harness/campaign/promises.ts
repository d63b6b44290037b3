import type { Manifest, ManifestFields } from "./manifest-schema.js";

/** The manifest with the entries of its `when` that fit the parameters, a later one over an earlier. */
export function manifestUnder<Fields extends ManifestFields>(
  manifest: Fields,
  params: Record<string, unknown>,
): Fields {
  const fitting = (manifest.when ?? []).filter((entry) =>
    Object.entries(entry.params).every(([name, value]) => params[name] === value),
  );
  const promises = fitting.map(({ params: _, ...own }) => ({ ...own, ...(own.claims && { hasOwnClaims: true }) }));
  return Object.assign({}, manifest, ...promises);
}

/** Each list of modules that some variant may be checked by. */
export function checkListsOf({ checks, when = [] }: ManifestFields): string[][] {
  return [checks, ...when.flatMap((entry) => (entry.checks ? [entry.checks] : []))];
}

/** The manifest with further claims, whatever the parameters. */
export function withClaims(manifest: Manifest, further: Manifest["claims"]): Manifest {
  const extended = (claims: Manifest["claims"]): Manifest["claims"] => [...new Set([...claims, ...further])];
  const when = manifest.when?.map((entry) => (entry.claims ? { ...entry, claims: extended(entry.claims) } : entry));
  return { ...manifest, claims: extended(manifest.claims), ...(when && { when }) };
}

/** The bound of timeliness in milliseconds, if the manifest has one. */
export function boundUnder({ deliversWithin }: ManifestFields, params: Record<string, unknown>): number | undefined {
  return typeof deliversWithin === "object"
    ? Number(params[deliversWithin.param]) + deliversWithin.plus
    : deliversWithin;
}
