import type { Entry, StableSpaces } from "./stable-spaces.js";
import { SCRATCH, type Tuple } from "./statement.js";
import { hasLiteralsOf, signatureOf, type Template } from "./terms.js";

/** The spaces as one statement sees them. Its effects are staged here, and reach the stable spaces only by `commit`. */
export class Draft {
  private readonly withdrawn = new Set<Entry>();
  private readonly deposited = new Set<Entry>();
  private nextSerial: number;

  constructor(
    private readonly stable: StableSpaces,
    scratch: Tuple[],
  ) {
    this.nextSerial = stable.nextSerial;
    for (const tuple of scratch) this.deposit(SCRATCH, tuple);
  }

  /** Oldest first. Without a template, all of the space. */
  *matches(space: string, template?: Template): Generator<Entry, undefined> {
    const fits = ({ tuple }: Entry): boolean => !template || hasLiteralsOf(tuple, template);
    for (const entry of this.stable.candidates(space, template)) {
      if (!this.withdrawn.has(entry) && fits(entry)) yield entry;
    }
    const signature = template && signatureOf(template);
    for (const entry of this.deposited) {
      if (entry.space === space && (!signature || signatureOf(entry.tuple) === signature) && fits(entry)) yield entry;
    }
  }

  deposit(space: string, tuple: Tuple): void {
    this.deposited.add({ space, tuple, serial: this.nextSerial++ });
  }

  withdraw(entry: Entry): void {
    if (!this.deposited.delete(entry)) this.withdrawn.add(entry);
  }

  /** Returns what the scratch space now holds. */
  commit(): Tuple[] {
    const scratch: Tuple[] = [];
    for (const entry of this.withdrawn) this.stable.withdraw(entry);
    for (const { space, tuple } of this.deposited) {
      if (space === SCRATCH) scratch.push(tuple);
      else this.stable.deposit(space, tuple);
    }
    return scratch;
  }
}
