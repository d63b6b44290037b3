import { z } from "zod";
import { CLAIM_NAMES } from "../checks/property-table.js";
import { REPORT_KINDS } from "../history/events.js";
import { WORKLOAD_NAMES } from "../workloads/workload-table.js";
import { duration, positiveDuration } from "./fields.js";

const lengthPrefix = z.strictObject({
  type: z.literal("length-prefix"),
  width: z.literal([1, 2, 3, 4, 8]).default(4).describe("Bytes in the prefix."),
  endian: z.enum(["big", "little"]).default("big"),
  includesPrefix: z.boolean().default(false).describe("Whether the length counts the prefix too."),
});

export type Framing = z.output<typeof lengthPrefix> | { type: "newline" | "datagram" | "raw" };

const framing = z
  .union([z.enum(["newline", "length-prefix", "datagram", "raw"]), lengthPrefix])
  .transform((value): Framing => {
    if (typeof value !== "string") return value;
    return value === "length-prefix" ? lengthPrefix.parse({ type: value }) : { type: value };
  });

const byteValue = z.string().regex(/^(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)$/, "a byte's value is a number from 0 to 255.");

const messageType = z.union([
  z.strictObject({ json: z.string().min(1).describe("The JSON field that holds the type; dots reach inside.") }),
  z.strictObject({
    offset: z.int().min(0).describe("Where the type byte is, counted from the message's first byte on the wire."),
    names: z.record(byteValue, z.string().min(1)).optional().describe("Names for the byte's values."),
  }),
]);

const port = z
  .strictObject({
    transport: z.enum(["tcp", "udp"]).default("tcp"),
    framing: framing.optional().describe("How the bytes split into messages. Default: raw for TCP, datagram for UDP."),
    messageType: messageType.optional(),
  })
  .transform(({ framing, ...rest }) => ({
    ...rest,
    framing: framing ?? ({ type: rest.transport === "udp" ? "datagram" : "raw" } as Framing),
  }))
  .refine(({ transport, framing }) => (transport === "udp") === (framing.type === "datagram"), {
    path: ["framing"],
    error: "UDP takes the framing datagram, and TCP takes newline, length-prefix or raw.",
  })
  .refine(({ framing, messageType }) => framing.type !== "raw" || !messageType, {
    path: ["messageType"],
    error: "a raw stream has no messages to have types. Set the framing to newline or length-prefix.",
  });

const choice = z.union([z.string(), z.number(), z.boolean()]);

const parameter = z.strictObject({
  default: z.unknown().refine((value) => value !== undefined, "this field is required. Give the default value."),
  description: z.string().optional(),
  oneOf: z.array(choice).min(1).optional(),
});

const image = z.union([
  z.string().min(1),
  z.strictObject({ build: z.string().min(1).describe("A Dockerfile. Its folder is the build context.") }),
  z.strictObject({ pack: z.array(z.string().min(1)).describe("Further programs, files and folders of this host.") }),
]);

function compiles(source: string): boolean {
  try {
    return new RegExp(source) instanceof RegExp;
  } catch {
    return false;
  }
}

const pattern = z
  .string()
  .min(1)
  .refine(compiles, "this is not a regular expression. Put a backslash before each of ( [ { * + ? that is plain text.");

const probe = z.union([
  z.strictObject({ port: z.string().min(1).describe("A port that accepts connections.") }),
  z.strictObject({
    url: z
      .string()
      .regex(/^http:\/\//, "write a URL that begins with http://.")
      .describe("It answers a GET with a status of 2xx."),
    contains: z.string().optional().describe("Text that the answer must hold."),
  }),
  z.strictObject({ log: pattern.describe("A regular expression that a line of the node's output matches.") }),
]);

const nodeList = z.strictObject({
  each: z.string().describe("The text for one node, with that node's placeholders."),
  of: z.enum(["nodes", "peers"]).default("nodes").describe("All nodes, or all but this one."),
  separator: z.string().default(","),
});

const driverFields = {
  driver: z.string().min(1).optional().describe("The module that performs an operation."),
  clientPorts: z.array(z.string().min(1)).optional().describe("TCP ports for the driver, which no fault touches."),
  ready: probe.optional().describe("How to tell that a node is up."),
  lists: z.record(z.string(), nodeList).optional().describe("Placeholders that list the nodes."),
  files: z.record(z.string().min(1), z.string()).optional().describe("Written into the data folder before each start."),
  detects: pattern.optional().describe("Matches the lines of output in which a node reports bad input."),
};

const promises = {
  claims: z.array(z.enum(CLAIM_NAMES)).min(1).optional().describe("Default: the usual ones of the workload."),
  reports: z.array(z.enum(REPORT_KINDS)).optional().describe("What the nodes print beside their deliveries."),
  takes: z
    .array(z.enum(["clock", "multicast", "groups", "misbehaviour"]))
    .optional()
    .describe("What the nodes take beside plain broadcasts."),
  deliversWithin: z
    .union([
      positiveDuration,
      z.strictObject({
        param: z.string().describe("A parameter, in milliseconds."),
        plus: duration.prefault("0ms").describe("Room for the host's scheduling."),
      }),
    ])
    .optional()
    .describe("The bound of the claim timeliness."),
  tolerates: z
    .strictObject({
      crashes: z.union([z.int().min(0), z.enum(["minority", "any"])]).default("any"),
      restarts: z.boolean().default(false),
      wipes: z.boolean().optional().describe("Whether a node may also restart without its data."),
    })
    .refine(({ restarts, wipes }) => restarts || !wipes, {
      path: ["wipes"],
      error: "a wipe comes with a restart. Add restarts: true.",
    })
    .optional()
    .describe("A stall under more faults than this is unavailability, not a violation."),
};

const checks = z.array(z.string().min(1));
const workloads = z.array(z.enum(WORKLOAD_NAMES)).min(1).optional().describe("If given, campaigns may run only these.");

export const manifestSchema = z
  .strictObject({
    $schema: z.string().optional(),
    name: z.string().min(1).optional().describe("Default: the name of the manifest's folder."),
    description: z.string().optional(),
    command: z
      .array(z.string(), {
        error: ({ input }) =>
          typeof input === "string" ? "there is no shell. Write a list, such as [python3, node.py]." : undefined,
      })
      .min(1)
      .optional()
      .describe(
        "The program and its arguments. It runs in the manifest's folder, with no shell. Default: the image's.",
      ),
    env: z.record(z.string(), z.string()).default({}).describe("Environment variables for the nodes."),
    image: image.default({ pack: [] }).describe("The Docker image: a name, a Dockerfile, or programs of this host."),
    adapter: z.enum(["stdio", "driver", "maelstrom"]).default("stdio"),
    ...driverFields,
    workloads,
    ports: z.record(z.string(), port).default({}).describe("The ports on which each node listens for its peers."),
    params: z.record(z.string(), parameter).optional().describe("If given, variants may set only these."),
    counters: z.array(z.string().min(1)).default([]).describe("The counters that nodes report, for gates to name."),
    ...promises,
    checks: checks.default([]).describe("Modules with properties of your own, which count as claims."),
    when: z
      .array(
        z.strictObject({ params: z.record(z.string(), choice), ...promises, checks: checks.optional(), workloads }),
      )
      .optional()
      .describe("Other promises for the variants that have these parameters."),
  })
  .meta({ title: "failsilent stack manifest" });

/** A manifest as it is written. */
export type ManifestInput = z.input<typeof manifestSchema>;
export type Port = z.output<typeof port>;
export type MessageType = z.output<typeof messageType>;

export type ManifestFields = z.output<typeof manifestSchema>;

/** A manifest with its defaults filled in, and the paths of its modules made absolute. */
export type Manifest = ManifestFields & {
  name: string;
  /** Empty if the image's own is to run. */
  command: string[];
  clientPorts: string[];
  /** Unless `hasOwnClaims`, those that are usual for broadcasts. */
  claims: NonNullable<ManifestFields["claims"]>;
  hasOwnClaims: boolean;
  /** The absolute path of the folder that holds the manifest. */
  folder: string;
};
