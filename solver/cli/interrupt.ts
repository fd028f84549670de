import { Worker } from "node:worker_threads";

/** A run that is over sooner is too short to interrupt, and should not pay for starting a thread. */
const QUIET_MS = 200;
/** A launcher such as npm passes on a Ctrl-C that the terminal has also sent here. That is one press, not two. */
const ECHO_MS = 50;

/**
 * A handler for SIGINT would never run, since solving does not return to the event loop. So another thread sleeps in a
 * script that SIGINT may break, and raises the flag when it does. Once no such script runs, SIGINT ends the process.
 */
const WATCHER = `
const { runInThisContext } = require("node:vm");
const flag = new Int32Array(require("node:worker_threads").workerData);
function untilInterrupted(name, work) {
  globalThis[name] = work;
  try {
    runInThisContext(name + "()", { breakOnSigint: true });
  } catch (error) {
    if (error.code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
    Atomics.store(flag, 0, 1);
  }
}
untilInterrupted("untilEcho", () => {
  untilInterrupted("untilFirst", () => Atomics.wait(flag, 0, 0));
  Atomics.wait(flag, 0, 1, ${ECHO_MS});
});`;

/** Gives a function to poll, which says whether Ctrl-C has been pressed. A second press ends the process. */
export function watchInterrupt(): () => boolean {
  const started = performance.now();
  let flag: Int32Array | undefined;
  return () => {
    if (flag) return Atomics.load(flag, 0) === 1;
    if (performance.now() - started > QUIET_MS) flag = startWatcher();
    return false;
  };
}

function startWatcher(): Int32Array {
  const flag = new Int32Array(new SharedArrayBuffer(4));
  try {
    // Where no thread can start, Ctrl-C just ends the process.
    new Worker(WATCHER, { eval: true, workerData: flag.buffer, execArgv: [] }).on("error", () => undefined).unref();
  } catch {
    return flag;
  }
  return flag;
}
