import { type LookupAddress, lookup } from "node:dns";
import { isIP } from "node:net";
import type { PortAddresses } from "../../../harness/adapters/node-protocol.js";
import { Halt } from "../environment.js";

export interface Address {
  host: string;
  port: number;
}

export function addressOf(addresses: PortAddresses | undefined, portName: string): Address {
  const match = /^\[?(.+?)\]?:(\d+)$/.exec(addresses?.[portName] ?? "");
  if (!match) throw new Halt(`the init line lacks a HOST:PORT address for the port ${portName}`);
  return { host: match[1]!, port: Number(match[2]) };
}

/** Resolves each host name once. A partition may cut off the name server too, and recovery must not wait for it. */
export class Resolver {
  private readonly known = new Map<string, string>();
  private readonly pending = new Set<string>();

  /** The host's IP address, or nothing yet, in which case a look-up is under way. */
  resolve(host: string, family: 4 | 6): string | undefined {
    const address = this.known.get(host);
    if (address !== undefined || this.pending.has(host)) return address;
    if (isIP(host)) {
      this.known.set(host, host);
      return host;
    }
    this.pending.add(host);
    lookup(host, { family, all: true }, (error, found: LookupAddress[]) => {
      this.pending.delete(host);
      if (!error && found[0]) this.known.set(host, found[0].address);
    });
    return undefined;
  }
}
