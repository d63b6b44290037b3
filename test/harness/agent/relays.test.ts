import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { expect, test, vi } from "vitest";
import { now } from "../../../harness/agent/clock.js";
import { HOST, tcpLink, udpLink, udpSocket, until } from "../../support/relays.js";

const A_TO_B = [["a", "b"]];
const typeOf = (letter) => String(letter.charCodeAt(0));

/** Resolves once the relay has met the cut. */
async function blocked(rules, act) {
  const spy = vi.spyOn(rules, "countBlocked").mockClear();
  act();
  await until(() => spy.mock.calls.length > 0);
}

async function roundTrip(from, to) {
  const length = to.text.length;
  from.write("ping\n");
  await until(() => to.text.length > length);
}

test("a cut holds one direction only, and on healing loses nothing", async () => {
  const { a, atA, atB } = await tcpLink();
  await a.cut(0, A_TO_B);
  await blocked(a, () => atA.end("held\n"));
  await roundTrip(atB, atA);
  expect([atB.text, atB.readableEnded]).toEqual(["", false]);
  const ended = once(atB, "end");
  expect((await a.heal(0)).bytes).toBe(5);
  await ended;
  expect(atB.text).toBe("held\n");
});

test("a link belongs to the direction of the bytes, whoever dialled", async () => {
  const { b, atA, atB } = await tcpLink();
  await b.cut(0, [["b", "a"]]);
  await blocked(b, () => atB.write("held\n"));
  await roundTrip(atA, atB);
  expect(atA.text).toBe("");
});

test("healing one of two cuts leaves the other", async () => {
  const { a, atA, atB } = await tcpLink();
  for (const fault of [0, 1]) await a.cut(fault, A_TO_B);
  await blocked(a, () => atA.write("held\n"));
  await a.heal(0);
  await roundTrip(atB, atA);
  expect(atB.text).toBe("");
  expect((await a.heal(1)).bytes).toBe(5);
  await until(() => atB.text === "held\n");
});

test("a cut pushes back on the sender instead of buffering all", async () => {
  const { a, atA, atB } = await tcpLink();
  const sent = randomBytes(48 << 20).toString("latin1");
  await a.cut(0, A_TO_B);
  await blocked(a, () => atA.end(sent, "latin1"));
  for (let turn = 0; turn < 200; turn++) await roundTrip(atB, atA);
  const ended = once(atB, "end");
  expect((await a.heal(0)).bytes).toBeLessThan(5 << 20);
  await ended;
  expect(atB.text === sent).toBe(true);
});

test("a dial during a cut gets through only after it", async () => {
  const { a, dial, server } = await tcpLink();
  const connections = vi.fn();
  server.on("connection", connections);
  await a.cut(0, A_TO_B);
  let second;
  await blocked(a, () => {
    second = dial();
  });
  second.atA.write("late\n");
  expect(connections).not.toHaveBeenCalled();
  await a.heal(0);
  const atB = await second.accepted;
  await until(() => atB.text === "late\n");
});

test("a corruption flips exactly the recorded bit, in the first message of its type that is long enough", async () => {
  const { a, atA, atB, events } = await tcpLink();
  a.addRule({
    fault: 4,
    message: typeOf("D"),
    limit: 1,
    seed: 1,
    action: { kind: "corrupt", bytes: { first: 5, last: 7 } },
  });
  const sent = "Aaaaaaaaaa\nDd\nDddddddddd\nDddddddddd\n";
  atA.write(sent);
  await until(() => atB.text.length === sent.length);
  expect(events).toMatchObject([
    { fault: 4, phase: "effect", node: "a", leaves: "damaged", evidence: { to: "b", length: 11 } },
  ]);
  const { offset, bit, before, after } = events[0].evidence;
  expect([5, 6, 7]).toContain(offset);
  expect([before, after]).toEqual([0x64, 0x64 ^ (1 << bit)]);
  expect(atB.text).toBe(sent.slice(0, 14 + offset) + String.fromCharCode(after) + sent.slice(15 + offset));
});

test("a delayed message is never early, and on TCP is not overtaken", async () => {
  const { a, atA, atB } = await tcpLink();
  a.addRule({ fault: 0, message: typeOf("S"), seed: 1, action: { kind: "delay", ms: 40 } });
  const sentAt = now();
  atA.write("Slow\nFast\n");
  await once(atB, "data");
  expect(now() - sentAt).toBeGreaterThanOrEqual(40);
  await until(() => atB.text.length === 10);
  expect(atB.text).toBe("Slow\nFast\n");
});

test("a datagram arrives from the address by which the receiver knows its sender", async () => {
  const { atB, toA, send } = await udpLink();
  send("hello");
  const [, source] = await once(atB, "message");
  expect(source.port).toBe(toA.listenPort);
});

test("an answer finds its way back to any socket", async () => {
  const { atB, toB } = await udpLink();
  const client = await udpSocket();
  atB.on("message", (_, source) => atB.send("pong", source.port, HOST));
  client.send("ping", toB.listenPort, HOST);
  const [answer, source] = await once(client, "message");
  expect([String(answer), source.port]).toEqual(["pong", toB.listenPort]);
});

test("a cut drops datagrams for good", async () => {
  const { a, atB, send } = await udpLink();
  await a.cut(0, A_TO_B);
  await blocked(a, () => send("lost"));
  expect(await a.heal(0)).toEqual({ packets: 1, bytes: 4 });
  send("kept");
  await once(atB, "message");
  expect(atB.got).toEqual(["kept"]);
});

test("a message that nothing overtakes goes on by itself, and is no evidence", async () => {
  const { a, atA, atB, events } = await tcpLink();
  a.addRule({ fault: 0, seed: 1, action: { kind: "reorder", withinMs: 10 } });
  atA.write("alone\n");
  await until(() => atB.text === "alone\n");
  expect([events, a.removeRule(0).messages]).toEqual([[], 0]);
});

test("the backlog of a bandwidth cap is reported, and goes out when the cap is lifted", async () => {
  const { a, atA, atB, events } = await tcpLink();
  a.addRule({ fault: 0, seed: 1, action: { kind: "pace", bytesPerSecond: 1 } });
  atA.write(`${"x".repeat(1000)}\n`);
  await until(() => events.length > 0);
  expect([atB.text, a.removeRule(0).backlogged]).toEqual(["", ["b"]]);
  await until(() => atB.text.length === 1001);
});

test("output stays held until the last of the faults that one message fired has struck", async () => {
  const { a, atA, atB } = await tcpLink();
  const fire = vi.fn();
  for (const fault of [0, 1]) a.gate.arm(fault, { nth: 2 }, fire);
  atA.write("1\n2\n3\n");
  await until(() => atB.text.length >= 4);
  a.gate.release(0);
  await roundTrip(atB, atA);
  expect([fire.mock.calls.length, atB.text]).toEqual([2, "1\n2\n"]);
  a.gate.release(1);
  await until(() => atB.text === "1\n2\n3\n");
});

test("held output dies with its process, and the next process is heard", async () => {
  const { a, atA, atB, dial } = await tcpLink();
  a.gate.arm(0, { nth: 1 }, () => {});
  atA.end("1\n2\n");
  await until(() => a.gate.isHeld);
  const ended = once(atB, "end");
  a.gate.silence();
  a.gate.release(0);
  a.gate.revive();
  await ended;
  expect(atB.text).toBe("1\n");
  const second = dial();
  second.atA.write("3\n");
  const again = await second.accepted;
  await until(() => again.text === "3\n");
});
