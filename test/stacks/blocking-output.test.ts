import { expect, test } from "vitest";
import { BlockingOutput } from "../../stacks/kit/host/blocking-output.js";

function writing(counts) {
  const written = [];
  const output = new BlockingOutput(1, (_, bytes) => counts[written.push(String(bytes)) - 1]);
  return { written, write: () => output.write("abc") };
}

test("a short write goes on with the rest", () => {
  const { written, write } = writing([1, 2]);
  write();
  expect(written).toEqual(["abc", "bc"]);
});

test.each([undefined, 0, -1, 4])("a write whose count comes back as %s ends the node, and is not repeated", (count) => {
  const { written, write } = writing([count, 3]);
  expect(write).toThrow("a write has no valid count");
  expect(written).toEqual(["abc"]);
});
