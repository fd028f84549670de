import { isatty } from "node:tty";
import { preferFusedKernels } from "../linalg/fused-kernels";
import { BlockingOutput } from "./blocking-output";
import { runCommandLine } from "./command-line";
import { watchInterrupt } from "./interrupt";

const STANDARD_OUTPUT = 1;

preferFusedKernels();

const redirected = new BlockingOutput(STANDARD_OUTPUT);
// Only the stream knows how to give Unicode to a Windows console.
const stdout = isatty(STANDARD_OUTPUT) ? process.stdout : redirected;
const exitCode = runCommandLine(process.argv.slice(2), {
  stdout,
  stderr: process.stderr,
  isCancelled: watchInterrupt(),
});
if (redirected.fault) process.stderr.write(`admm: error: Could not write the output (${redirected.fault}).\n`);

// Calling process.exit here would cut off output that is still on its way through a stream.
process.exitCode = redirected.fault ? 2 : exitCode;
