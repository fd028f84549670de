import { BINARY, FUSED_BINARY, type Kernels } from "./generated/kernels";
import { HEAP_START, instantiate, type SharedMemory, wasm } from "./instance";

export const PAGE_BYTES = 65536;
export const MAXIMUM_PAGES = 65536;

let sharedMemory: SharedMemory | undefined;
let module: object | undefined;
let own: Kernels | undefined;
let standIn: Kernels | undefined;

/** Shared, so that growing it leaves existing views valid and threads can work on it. */
export function memory(): SharedMemory {
  return (sharedMemory ??= new wasm.Memory({ initial: HEAP_START / PAGE_BYTES, maximum: MAXIMUM_PAGES, shared: true }));
}

/** With fused multiply-add if the runtime has relaxed SIMD. Results differ between the two binaries by rounding. */
export function kernelModule(): object {
  if (module) return module;
  const fused = Buffer.from(FUSED_BINARY, "base64");
  return (module = new wasm.Module(wasm.validate(fused) ? fused : Buffer.from(BINARY, "base64")));
}

/** The kernels of this thread, which always act at once. */
export function ownKernels(): Kernels {
  return (own ??= instantiate(kernelModule(), memory(), 0));
}

/**
 * The compiled kernels. They take byte addresses: see `address` in heap.ts. Ask for them at each use, since inside
 * `runTogether` they are a stand-in that records the calls.
 */
export function kernels(): Kernels {
  return standIn ?? ownKernels();
}

/** Has `kernels` return a stand-in while `work` runs. */
export function withKernels(replacement: Kernels, work: () => void): void {
  standIn = replacement;
  try {
    work();
  } finally {
    standIn = undefined;
  }
}

export function isRecording(): boolean {
  return standIn !== undefined;
}
