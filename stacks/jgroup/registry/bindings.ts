import { createHash } from "node:crypto";
import type { NodeIndex } from "../../kit/environment.js";

/** One that is not `bound` is a tombstone. Only the server itself makes new versions. */
export interface Binding {
  name: string;
  server: NodeIndex;
  version: number;
  bound: boolean;
}

export const keyOf = ({ name, server }: Binding): string => `${server} ${name}`;

/** An expiry carries the version that ran out, so of one version the tombstone wins. */
const supersedes = (one: Binding, other: Binding): boolean =>
  one.version > other.version || (one.version === other.version && other.bound && !one.bound);

/** The latest binding of each server to each name. The order in which they are added makes no difference. */
export class Bindings {
  private readonly latest = new Map<string, Binding>();

  /** In one order at all replicas. */
  get all(): Binding[] {
    return [...this.latest.keys()].sort().map((key) => this.latest.get(key)!);
  }

  get digest(): string {
    return createHash("sha256").update(JSON.stringify(this.all)).digest("base64").slice(0, 16);
  }

  /** Returns whether it is news. */
  add(binding: Binding): boolean {
    const held = this.latest.get(keyOf(binding));
    if (held && !supersedes(binding, held)) return false;
    this.latest.set(keyOf(binding), binding);
    return true;
  }

  serversOf(name: string): NodeIndex[] {
    return this.all.filter((binding) => binding.name === name && binding.bound).map(({ server }) => server);
  }
}
