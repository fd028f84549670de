import { isatty } from "node:tty";
import { preferFusedKernels } from "../linalg/fused-kernels";
import { BlockingOutput } from "./blocking-output";
import { isFollower } from "./cluster-command";
import { runCommandLine } from "./command-line";
import { watchInterrupt } from "./interrupt";
import type { Output } from "./outcome";

const STANDARD_OUTPUT = 1;

preferFusedKernels();

const redirected = new BlockingOutput(STANDARD_OUTPUT);
// Only the stream knows how to give Unicode to a Windows console.
const stdout = isatty(STANDARD_OUTPUT) ? process.stdout : redirected;
const argv = process.argv.slice(2);
const onlyFirstRank = (output: Output): Output =>
  argv.includes("--mpi") ? { write: (text) => isFollower(argv) || output.write(text) } : output;
const exitCode = runCommandLine(argv, {
  stdout: onlyFirstRank(stdout),
  stderr: onlyFirstRank(process.stderr),
  isCancelled: watchInterrupt(),
});
if (redirected.fault) process.stderr.write(`admm: error: Could not write the output (${redirected.fault}).\n`);

// Calling process.exit here would cut off output that is still on its way through a stream.
process.exitCode = redirected.fault ? 2 : isFollower(argv) ? 0 : exitCode;
