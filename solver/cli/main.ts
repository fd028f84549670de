import { preferFusedKernels } from "../linalg/fused-kernels";
import { runCommandLine } from "./command-line";

preferFusedKernels();

// A reader that leaves early, as `head` does, is no fault of the run.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`admm: error: Could not write the output (${error.code}).\n`);
  process.exitCode = 2;
});

// Calling process.exit here would cut off output that is still on its way through a pipe.
process.exitCode = runCommandLine(process.argv.slice(2), process);
