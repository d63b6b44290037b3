import { distance } from "fastest-levenshtein";

/** The candidate that `word` most likely misspells, if any is close. */
export function nearMiss(word: string, candidates: readonly string[]): string | undefined {
  let best: string | undefined;
  let bestDistance = word.length < 3 ? 1 : Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(word.toLowerCase(), candidate.toLowerCase());
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
  }
  return best;
}

/** The sentence that follows "unknown X": the near miss, or else all the choices. */
export function suggest(word: string, candidates: readonly string[]): string {
  const near = nearMiss(word, candidates);
  if (near !== undefined) return `Did you mean "${near}"?`;
  return candidates.length === 0 ? "There are none to choose from." : `Choose from: ${candidates.join(", ")}.`;
}

/** Quotes foreign text for a message: short, on one line, and without control characters. */
export function quote(text: string, limit = 80): string {
  const quoted = JSON.stringify(text.length > limit ? `${text.slice(0, limit)}…` : text);
  return quoted.replace(/\p{Cc}/gu, "\ufffd");
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}
