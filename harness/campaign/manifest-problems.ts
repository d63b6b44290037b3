import { isAbsolute, normalize } from "node:path";
import { type NodeList, placeholderFiller } from "../adapters/driver/placeholders.js";
import { unreportedNeed, whyOfOtherViews } from "../checks/property-table.js";
import { rulebookOf } from "../checks/rulebook.js";
import { InputError } from "../errors.js";
import { clashIn } from "../history/progress-fields.js";
import type { FieldPath, Problem } from "../input/document.js";
import { quote, suggest } from "../input/wording.js";
import type { ManifestFields } from "./manifest-schema.js";
import { paramProblems, withDefaultParams } from "./params.js";
import { boundUnder, manifestUnder } from "./promises.js";

/** The checks that need more than one field of a manifest. */

const DRIVER_FIELDS = ["driver", "clientPorts", "ready", "lists", "files", "detects"] as const;
const NEEDS_DELIVERIES = [
  "total-order",
  "uniform-total-order",
  "fifo",
  "causal",
  "generalized-order",
  "conflict-order",
  "weak-fifo",
  "weak-causal",
  "timeliness",
];

function placeholderProblems(manifest: ManifestFields, ports: string[]): Problem[] {
  const { command = [], env, files = {}, lists = {}, ready, params = {} } = manifest;
  const listen = Object.fromEntries(ports.map((port) => [port, "host:1"]));
  const place = { node: "n1", nodes: ["n1", "n2"], listen, peers: { n2: listen }, dataDir: "data", params };
  const problemsIn = (path: FieldPath, text: string, known: Record<string, NodeList>): Problem[] => {
    try {
      placeholderFiller(place, known)(text);
      return [];
    } catch (error) {
      if (error instanceof InputError) return [{ path, message: error.message }];
      throw error;
    }
  };
  const inLists = Object.entries(lists).flatMap(([name, { each }]) => problemsIn(["lists", name, "each"], each, {}));
  if (inLists.length > 0) return inLists;
  return [
    ...command.flatMap((word, position) => problemsIn(["command", position], word, lists)),
    ...Object.entries({ env, files }).flatMap(([field, texts]) =>
      Object.entries(texts).flatMap(([name, text]) => problemsIn([field, name], text, lists)),
    ),
    ...(ready && "url" in ready ? problemsIn(["ready", "url"], ready.url, lists) : []),
  ];
}

function driverProblems(manifest: ManifestFields): Problem[] {
  const { driver, ready, clientPorts = [], files = {} } = manifest;
  const ports = [...Object.keys(manifest.ports), ...clientPorts];
  const twice = ports.find((port, position) => ports.indexOf(port) !== position);
  const outside = Object.keys(files).find((name) => isAbsolute(name) || /^\.\.?(\/|$)/.test(normalize(name)));
  const messages = {
    driver: !driver && "this field is required. Give the module that performs an operation, such as ./driver.ts.",
    clientPorts: twice && `there is a port ${quote(twice)} already. A port is for peers or for clients.`,
    files:
      outside !== undefined && `${quote(outside)} is not in the data folder. Give a path within it, such as my.conf.`,
    ready: ready
      ? "port" in ready &&
        !ports.includes(ready.port) &&
        `there is no port ${quote(ready.port)}. ${suggest(ready.port, ports)}`
      : "this field is required. Say how to tell that a node is up, such as: { port: client }",
  };
  return [
    ...Object.entries(messages).flatMap(([field, message]) => (message ? [{ path: [field], message }] : [])),
    ...placeholderProblems(manifest, ports),
  ];
}

export function promiseProblems(manifest: ManifestFields): Problem[] {
  const { adapter, claims = [], reports = [], takes = [] } = manifest;
  const bound = boundUnder(manifest, withDefaultParams(manifest, {}));
  const ordered = adapter !== "stdio" && claims.find((claim) => NEEDS_DELIVERIES.includes(claim));
  const need = unreportedNeed(claims, rulebookOf(undefined, {}, reports), reports);
  const clash = clashIn(reports);
  const messages = {
    claims: ordered
      ? `${ordered} is about deliveries, which the ${adapter} adapter does not see. Leave it out.`
      : need
        ? `${need.name} is about ${need.kind}. Have the nodes print them, and list ${need.kind} under "reports".`
        : whyOfOtherViews(claims, reports, false),
    deliversWithin:
      bound === undefined
        ? claims.includes("timeliness") && "timeliness needs this bound. Give a duration, or { param: NAME }."
        : Number.isNaN(bound) && 'this names no parameter that is a number. Declare it under "params".',
    takes:
      adapter !== "stdio" && takes.length > 0
        ? `these come by the node protocol, which the ${adapter} adapter does not speak. Leave this out.`
        : takes.includes("groups") &&
          !reports.includes("partitionable-views") &&
          'a node with several groups must say which it is in. Have it print them, and list partitionable-views under "reports".',
    reports:
      adapter !== "stdio" && reports.length > 0
        ? `these are lines of the node protocol, which the ${adapter} adapter does not speak. Leave this out.`
        : clash &&
          `${clash[1] === "commits" ? "a restarted node either joins anew or resumes at a commit" : "views either form one sequence or split and merge"}. Keep ${clash.join(" or ")}.`,
  };
  return Object.entries(messages).flatMap(([field, message]) => (message ? [{ path: [field], message }] : []));
}

/** An entry that no variant can match would leave its promises unchecked, without a word. */
function whenProblems(manifest: ManifestFields): Problem[] {
  return (manifest.when ?? []).flatMap(({ params }, at) => {
    const unmatchable = paramProblems({ ...manifest, name: "this stack" }, params);
    const own = [
      ...unmatchable.map(({ path, message }) => ({ path: ["params", ...path], message })),
      ...promiseProblems(manifestUnder(manifest, withDefaultParams(manifest, params))).map(({ message }) => ({
        path: [],
        message,
      })),
    ];
    return own.map(({ path, message }) => ({ path: ["when", at, ...path], message }));
  });
}

export function manifestProblems(manifest: ManifestFields): Problem[] {
  const { adapter, command, image, ports } = manifest;
  const isPacked = typeof image === "object" && "pack" in image;
  const messages = {
    command: !command && isPacked && 'this field is required. Give a list, or else an "image" that has a command.',
    ports: adapter === "maelstrom" && Object.keys(ports).length > 0 && "a Maelstrom node has no ports. Leave this out.",
  };
  const misplaced = DRIVER_FIELDS.filter((field) => adapter !== "driver" && manifest[field] !== undefined);
  return [
    ...Object.entries(messages).flatMap(([field, message]) => (message ? [{ path: [field], message }] : [])),
    ...promiseProblems(manifest),
    ...whenProblems(manifest),
    ...misplaced.map((field) => ({
      path: [field],
      message: "this is for a driver. Add adapter: driver, or leave it out.",
    })),
    ...(adapter === "driver" ? driverProblems(manifest) : []),
  ];
}
