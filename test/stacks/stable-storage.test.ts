import fs, { readFileSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { FolderDisk } from "../../stacks/kit/host/folder-disk.js";
import { StableStorage } from "../../stacks/kit/storage/stable-storage.js";
import { folderWith } from "../support/files.js";

const calls = [];

// The real calls go ahead, and are noted as they end.
beforeAll(() => {
  const { openSync, fsync, renameSync } = fs;
  const opened = new Map();
  vi.spyOn(fs, "openSync").mockImplementation((path, ...rest) => {
    const descriptor = openSync(path, ...rest);
    opened.set(descriptor, fs.statSync(path).isDirectory() ? "the folder" : basename(`${path}`));
    return descriptor;
  });
  vi.spyOn(fs, "fsync").mockImplementation((descriptor, done) =>
    fsync(descriptor, (error) => {
      calls.push(`synced ${opened.get(descriptor)}, ${fs.fstatSync(descriptor).size > 0 ? "written" : "empty"}`);
      done(error);
    }),
  );
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    renameSync(from, to);
    calls.push(`renamed ${basename(from)}`);
  });
  syncBuiltinESMExports();
  return () => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  };
});

async function storageWith(...records) {
  const folder = folderWith();
  const storage = new StableStorage({ disk: new FolderDisk(folder, (event) => event()) }, 0);
  const writes = records.map(
    (record, index) =>
      new Promise((resolve) =>
        storage[index === 0 ? "replace" : "append"]("log", Buffer.from(record), () =>
          resolve(calls.push(`${record} is stable`)),
        ),
      ),
  );
  await Promise.all(writes);
  const path = join(folder, "log");
  const loadFrom = (bytes) => {
    writeFileSync(path, bytes);
    return storage.load("log").map(String);
  };
  return { whole: readFileSync(path), loadFrom };
}

test("a record is stable only after the file, and for a new file the folder, has been synced", async () => {
  calls.length = 0;
  await storageWith("one", "two");
  expect(calls).toEqual([
    "synced log.draft, written",
    "renamed log.draft",
    expect.stringContaining("synced the folder"),
    "one is stable",
    "synced log, written",
    "two is stable",
  ]);
});

test("a last record that is cut short or has a hole is left out", async () => {
  const { whole, loadFrom } = await storageWith("one", "two", "six");
  expect(loadFrom(whole)).toEqual(["one", "two", "six"]);
  for (let end = (2 * whole.length) / 3; end < whole.length; end++) {
    expect(loadFrom(whole.subarray(0, end))).toEqual(["one", "two"]);
    expect(loadFrom(Buffer.from(whole).fill(0xff, end, end + 1))).toEqual(["one", "two"]);
  }
});

test("damage that no crash can cause ends the node, wherever in the record it lies", async () => {
  const { whole, loadFrom } = await storageWith("one", "two", "six");
  const recordBytes = whole.length / 3;
  for (let at = 0; at < 2 * recordBytes; at++) {
    const damaged = Buffer.from(whole);
    damaged[at] ^= 1;
    expect(() => loadFrom(damaged)).toThrow(`record ${Math.floor(at / recordBytes) + 1} of the file log is damaged`);
  }
});
