import type { Random } from "../../campaign/random.js";
import { type AddressSpace, type Mapping, pageSize } from "./address-space.js";
import { fileMappings, mappingAt, type Place } from "./places.js";

const BLIND_DRAWS = 256;
const MAX_GUARD_BYTES = 64 << 10;
const MIN_STACK_BYTES = 1 << 20;
const SCAN_BYTES = 1 << 30;

/** A thread's stack is anonymous memory too. It shows by its size and by the small guard right below it. */
export function isThreadStack(mapping: Mapping, below: Mapping | undefined): boolean {
  const guarded =
    below?.end === mapping.start && below.permissions === "---p" && below.end - below.start <= MAX_GUARD_BYTES;
  return guarded && mapping.end - mapping.start >= MIN_STACK_BYTES;
}

/** Private, writable memory that no file backs. A flip anywhere else could damage a file or another process. */
export function heapMappings(mappings: Mapping[]): Mapping[] {
  return mappings.filter(
    (mapping, index) =>
      mapping.permissions === "rw-p" &&
      /^(|\[heap\]|\[anon:.*)$/.test(mapping.path) &&
      !isThreadStack(mapping, mappings[index - 1]),
  );
}

function drawPage(heap: Mapping[], random: Random): number {
  let offset =
    random.integer(0, heap.reduce((sum, { start, end }) => sum + end - start, 0) / pageSize() - 1) * pageSize();
  for (const { start, end } of heap) {
    if (offset < end - start) return start + offset;
    offset -= end - start;
  }
  throw new Error("the offset lies within the mappings");
}

/** Drawing pages until one is resident is as uniform as listing them all, and far quicker unless few are. */
function drawResidentPage(space: AddressSpace, heap: Mapping[], random: Random): number | undefined {
  for (let draw = 0; draw < BLIND_DRAWS; draw++) {
    const page = drawPage(heap, random);
    if (space.residentPages(page, page + pageSize()).length > 0) return page;
  }
  const pages = heap.flatMap(({ start, end }) =>
    Array.from({ length: Math.ceil((end - start) / SCAN_BYTES) }, (_, part) => start + part * SCAN_BYTES).flatMap(
      (from) => space.residentPages(from, Math.min(end, from + SCAN_BYTES)),
    ),
  );
  return pages.length > 0 ? random.pick(pages) : undefined;
}

/**
 * A byte drawn uniformly from the resident pages of the heap, or of a library's writable data. The other pages were never
 * touched, so a flip there is wasted.
 */
export function drawHeapByte(space: AddressSpace, random: Random, library?: string): Place {
  const mappings = space.mappings();
  const heap = library === undefined ? heapMappings(mappings) : fileMappings(mappings, /w/, library);
  const page = heap.length > 0 ? drawResidentPage(space, heap, random) : undefined;
  if (page === undefined) throw new Error("it has no resident heap");
  return { address: page + random.integer(0, pageSize() - 1), mapping: mappingAt(heap, page)! };
}
