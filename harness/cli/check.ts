import { checkHistory, propertyNames } from "../checks/check-history.js";
import { printable, textTable } from "../report/text-table.js";

const EXIT_CODES = { valid: 0, invalid: 1, unknown: 3 };

export function check(history: string, options: { properties?: string; json?: boolean }): number {
  const names = options.properties?.split(/[\s,]+/).filter(Boolean);
  const result = checkHistory(history, { properties: names && propertyNames(names) });
  const { verdict, properties, violations } = result;
  if (options.json) console.log(JSON.stringify(result));
  else if (verdict === "unknown")
    console.log("unknown: the history has no messages, or a failure cut its trial short.");
  else {
    const rows = properties.map((property) => {
      const violation = violations.find((found) => found.property === property);
      return [property, violation ? `VIOLATED: ${violation.message}` : "holds"];
    });
    console.log(printable(`${textTable(rows)}\n\n${verdict}`));
  }
  return EXIT_CODES[verdict];
}
