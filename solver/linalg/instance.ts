// What the solver's own thread and its helpers both need in order to run the kernels.
import type { Kernels } from "./generated/kernels";

export const MAXIMUM_THREADS = 16;
/** The first mebibyte holds the kernels' constant tables. */
const TABLE_BYTES = 2 ** 20;
/** Each thread packs the factors of a matrix product into this much memory of its own. */
const WORKSPACE_BYTES = 2 ** 21;
/** Short arrays from outside the heap are copied here for a pass. */
export const STAGING_START = TABLE_BYTES + MAXIMUM_THREADS * WORKSPACE_BYTES;
export const STAGING_BYTES = 2 ** 18;
/** The heap comes last. A workspace that is never touched takes no physical memory. */
export const HEAP_START = STAGING_START + STAGING_BYTES;

/** The slice of the WebAssembly API in use. Its official types come only with the DOM's. */
export interface SharedMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}
interface WebAssemblyApi {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => SharedMemory;
  validate(binary: Uint8Array): boolean;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
}
declare const WebAssembly: WebAssemblyApi;
export const wasm = WebAssembly;

/** The kernels for thread number `thread`, where the solver's own is 0. */
export function instantiate(module: object, memory: SharedMemory, thread: number): Kernels {
  const { exports } = new wasm.Instance(module, { env: { memory } });
  exports.setWorkspace(TABLE_BYTES + thread * WORKSPACE_BYTES);
  return exports;
}
