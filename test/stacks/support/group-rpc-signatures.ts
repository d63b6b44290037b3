import { crc32 } from "node:zlib";
import type { SignatureScheme } from "../../../stacks/group-rpc/signatures.js";

/** Binds content to its signer as a signature does, at a hundredth of the cost. */
export const cheapSignatures: SignatureScheme = ({ self }) => {
  const tag = (purpose: string, content: Buffer, signer: number) =>
    Buffer.from(String(crc32(content, crc32(`${purpose} ${signer}`))));
  return {
    sign: (purpose, content) => tag(purpose, content, self),
    verify: (purpose, content, signer, signature) => signature.equals(tag(purpose, content, signer)),
  };
};
