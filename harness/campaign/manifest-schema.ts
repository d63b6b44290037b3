import { z } from "zod";
import { PROPERTY_NAMES } from "../checks/property-table.js";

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

const parameter = z.strictObject({
  default: z.unknown().refine((value) => value !== undefined, "this field is required. Give the default value."),
  description: z.string().optional(),
  oneOf: z
    .array(z.union([z.string(), z.number(), z.boolean()]))
    .min(1)
    .optional(),
});

const image = z.union([
  z.string().min(1),
  z.strictObject({ build: z.string().min(1).describe("A Dockerfile. Its folder is the build context.") }),
  z.strictObject({ pack: z.array(z.string().min(1)).describe("Further programs, files and folders of this host.") }),
]);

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
      .describe("The program and its arguments. It runs in the manifest's folder, with no shell."),
    env: z.record(z.string(), z.string()).default({}).describe("Environment variables for the nodes."),
    image: image.default({ pack: [] }).describe("The Docker image: a name, a Dockerfile, or programs of this host."),
    adapter: z.literal("stdio").default("stdio"),
    ports: z.record(z.string(), port).default({}).describe("The ports on which each node listens for its peers."),
    params: z.record(z.string(), parameter).optional().describe("If given, variants may set only these."),
    counters: z.array(z.string().min(1)).default([]).describe("The counters that nodes report, for gates to name."),
    claims: z.array(z.enum(PROPERTY_NAMES)).min(1).default(["integrity", "validity", "agreement"]),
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
  })
  .meta({ title: "failsilent stack manifest" });

/** A manifest as it is written. */
export type ManifestInput = z.input<typeof manifestSchema>;
export type Port = z.output<typeof port>;
export type MessageType = z.output<typeof messageType>;

/** A manifest with its defaults filled in. */
export type Manifest = z.output<typeof manifestSchema> & {
  name: string;
  /** The absolute path of the folder that holds the manifest. */
  folder: string;
};
