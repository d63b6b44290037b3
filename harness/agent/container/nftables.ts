import { execa } from "execa";
import type { Link } from "../../history/events.js";
import type { Blocked, Firewall } from "../agent-api.js";
import { agentProgram } from "./layout.js";

/** Runs a script as one transaction, on the rules of this container's own network namespace. */
export async function nft(script: string): Promise<string> {
  const [program, ...args] = agentProgram("nft");
  const result = await execa(program!, [...args, script], { extendEnv: false, reject: false, timeout: 20_000 });
  if (result.failed) throw new Error(`nft failed: ${result.stderr || result.shortMessage}`);
  return result.stdout;
}

/** Drops packets as they arrive. Dropped on the way out, they would make the sender's own calls fail, as no cable does. */
export class NftFirewall implements Firewall {
  readonly #node: string;
  readonly #hosts: Record<string, string>;
  readonly #cuts = new Map<number, Promise<unknown>>();

  constructor(node: string, hosts: Record<string, string>) {
    this.#node = node;
    this.#hosts = hosts;
  }

  async cut(fault: number, links: Link[]): Promise<void> {
    const senders = links.filter(([, to]) => to === this.#node).map(([from]) => this.#hosts[from]);
    if (senders.length === 0) return;
    // On lo, a peer's address is the tap standing in for it.
    const match = `iifname != "lo" ip saddr { ${senders.join(", ")} }`;
    // A table per fault heals independently. All count before any drops, so overlapping faults each get evidence.
    const added = nft(`table ip cut${fault} {
      counter blocked { }
      chain tally { type filter hook prerouting priority -302; ${match} counter name blocked; }
      chain block { type filter hook prerouting priority -301; ${match} drop; }
    }`);
    this.#cuts.set(fault, added);
    await added;
  }

  async heal(fault: number): Promise<Blocked> {
    const added = this.#cuts.get(fault);
    if (!this.#cuts.delete(fault)) return { packets: 0, bytes: 0 };
    await added;
    // Flushing the rules is what heals. A listing in the same script would be read first, and miss the last drops.
    await nft(`flush table ip cut${fault}`);
    const listing = await nft(`list counter ip cut${fault} blocked`);
    await nft(`delete table ip cut${fault}`);
    const [, packets, bytes] = /packets (\d+) bytes (\d+)/.exec(listing) ?? [];
    if (packets === undefined) throw new Error(`nft listed no counter: ${listing}`);
    return { packets: Number(packets), bytes: Number(bytes) };
  }

  async healAll(): Promise<void> {
    for (const fault of [...this.#cuts.keys()]) await this.heal(fault);
  }
}
