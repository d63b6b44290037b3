// What the applications multicast. All of it travels in the group layer's `data`.

import { bytes, list, node, record, text, uint32, uint48, type ValueOf } from "../../kit/wire/fields.js";
import { tagged } from "../../kit/wire/tagged.js";

const load = { id: text, payload: bytes };
const vector = list(record({ user: text, count: uint48 }));
const result = record({ job: uint32, value: uint48, worker: node });

export const anyMessage = tagged({
  request: { code: 1, fields: load },
  line: { code: 2, fields: { ...load, thread: text, stamp: vector } },
  vectors: { code: 3, fields: { threads: list(record({ thread: text, vector })) } },
  result: { code: 4, fields: { result } },
  update: { code: 5, fields: { results: list(result), behind: list(node) } },
});

export type Message = ValueOf<typeof anyMessage>;
export type Vector = ValueOf<typeof vector>;
export type Result = ValueOf<typeof result>;
