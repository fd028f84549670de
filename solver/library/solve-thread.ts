// The entry of a thread that serves `solveAsync`. It is built apart, and loads the library from beside itself.
import { parentPort } from "node:worker_threads";
import { compile, type CompiledModel, type Options } from "../index";
import { type Answer, CallState, type Order, type SolveCall } from "./thread-protocol";

const models = new Map<number, CompiledModel>();

function send(answer: Answer): void {
  parentPort?.postMessage(answer);
}

function solve({ model, request, options, state }: SolveCall): void {
  if (request) {
    const { file, ...given } = request;
    models.set(model, compile(file, given as Options));
  }
  if (Atomics.compareExchange(state, 0, CallState.waiting, CallState.running) !== CallState.waiting)
    return send({ kind: "done" });
  const result = models.get(model)?.solve({
    ...options,
    onProgress: (progress) => send({ kind: "progress", progress }),
    isCancelled: () => Atomics.load(state, 0) === CallState.cancelled,
  });
  send({ kind: "done", result });
}

parentPort?.on("message", (order: Order) => {
  if (order.kind === "solve") return solve(order);
  models.get(order.model)?.dispose();
  models.delete(order.model);
});
