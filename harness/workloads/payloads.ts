import { Random } from "../campaign/random.js";

/** Letters and digits need no escaping, so a payload is as long on any wire as the campaign says. */
const ALPHABET = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
const POOL_CHARACTERS = 1021;

/** Makes the payload for an id. It begins with the id, so that no two are alike, and goes on with seeded noise. */
export function payloadMaker(size: number, seed: number): (id: string, ordinal: number) => string {
  const random = new Random("payload", seed);
  const noise = Array.from({ length: POOL_CHARACTERS }, () => ALPHABET[random.integer(0, ALPHABET.length - 1)]).join(
    "",
  );
  const pool = noise.repeat(Math.ceil(size / POOL_CHARACTERS) + 1);
  return (id, ordinal) => {
    const from = (ordinal * 389) % POOL_CHARACTERS;
    return `${id}:${pool.slice(from, from + size)}`.slice(0, size);
  };
}
