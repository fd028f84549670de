// One rank of thread-ranks.ts. Every collective goes through rank 0, which refuses calls that do not match.
import fs from "node:fs";
import { mock } from "node:test";
import { deserialize, serialize } from "node:v8";
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { solveAcross } from "../../solver/cluster/solve-across";
import type { Ranks } from "../../solver/model/ranks";

parentPort!.on("message", ({ request, rank, count, ports, signals, polls }) => {
  const send = (port: MessagePort, to: number, value: unknown) => {
    port.postMessage(value);
    Atomics.add(signals, to, 1);
    Atomics.notify(signals, to);
  };
  const receive = (port: MessagePort) => {
    for (;;) {
      const seen = Atomics.load(signals, rank);
      const received = receiveMessageOnPort(port);
      if (received) return received.message;
      if (Atomics.wait(signals, rank, seen, 100_000) === "timed-out") throw new Error(`Rank ${rank} was left waiting.`);
    }
  };
  // A clone of a view of shared memory would still share it.
  const copy = <Value>(value: Value): Value => deserialize(serialize(value));
  const meet = <Value>(call: string, value: Value): Value[] => {
    if (rank > 0) return (send(ports[0], 0, { call, value: copy(value) }), receive(ports[0]));
    const all: { call: string; value: Value }[] = [{ call, value: copy(value) }, ...ports.map(receive)];
    if (all.some((each) => each.call !== call)) throw new Error(`Out of step: ${all.map((each) => each.call)}`);
    const values = all.map((each) => each.value);
    ports.forEach((port: MessagePort, k: number) => send(port, k + 1, values));
    return values;
  };
  const reductions: number[] = [];
  const reduce = (name: string, join: (a: number, b: number) => number) => (values: Float64Array) => {
    reductions.push(values.length);
    const all = meet(`${name} ${values.length}`, values);
    values.forEach((_, k) => (values[k] = all.map((each) => each[k]).reduce((a, b) => join(a, b))));
  };
  const ranks: Ranks = {
    rank,
    count,
    sum: reduce("sum", (a, b) => a + b),
    max: reduce("max", Math.max),
    broadcast: (value) => meet("broadcast", value)[0],
    exchange: (value) => meet("exchange", value),
    collect: (value) => meet("collect", value).filter(() => rank === 0),
  };
  const opens = mock.method(fs, "openSync");
  const report = solveAcross(request, { isCancelled: () => polls-- <= 0 }, ranks);
  const dataFiles = [...new Set(opens.mock.calls.map((call) => String(call.arguments[0])))];
  opens.mock.restore();
  parentPort!.postMessage({ report, dataFiles, reductions });
  for (const port of ports) port.close();
});
