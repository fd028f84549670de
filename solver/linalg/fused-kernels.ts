import { setFlagsFromString } from "node:v8";
import { kernelModule } from "./runtime";

/**
 * Chooses the kernels with fused multiply-add on Node 20, which has relaxed SIMD only behind a flag; later versions
 * have it anyway. Flags hold for a whole process, and a host that has frozen them aborts, so only a program that owns
 * its process may call this, before any other thread runs: never the library or the extension.
 */
export function preferFusedKernels(): void {
  if (!process.versions.node.startsWith("20.") || !process.versions.v8.startsWith("11.3.") || process.versions.electron)
    return;
  // A module keeps the features that it was compiled with. Putting the flag back keeps Node's code cache valid, which
  // helper threads need in order to start quickly.
  setFlagsFromString("--experimental-wasm-relaxed-simd");
  kernelModule();
  setFlagsFromString("--no-experimental-wasm-relaxed-simd");
}
