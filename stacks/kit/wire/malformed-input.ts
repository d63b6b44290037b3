/** Bytes from the network that no correct peer would have sent. A node reports them and goes on. */
export class MalformedInput extends Error {
  override readonly name = "MalformedInput";
}
