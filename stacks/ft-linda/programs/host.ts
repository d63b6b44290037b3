import { type Environment, Halt } from "../../kit/environment.js";
import type { Answer, Linda, Scratch, Statement } from "../statement.js";

/** What a program is given to run on. */
export interface Host {
  env: Environment;
  name: string;
  linda: Linda;
  /** Whether a statement takes effect whole or not at all. */
  isAtomic: boolean;
  /** Whether programs mark what they hold, for the monitors to put back after a failure. */
  recovers: boolean;
}

/** For a statement that a correct program never has refused. */
export function insist(host: Host, statement: Statement, then: (answer: Answer) => void, scratch?: Scratch): void {
  host.linda.run(
    statement,
    (outcome) => {
      if ("refused" in outcome) throw new Halt(`a program's statement was refused: ${outcome.refused}`);
      then(outcome);
    },
    scratch,
  );
}
