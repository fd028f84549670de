import { BINARY, type Kernels } from "./generated/kernels";

export const PAGE_BYTES = 65536;
/** The first mebibyte holds the kernels' constant tables. */
const TABLE_BYTES = 2 ** 20;
/** Each thread packs the factors of a matrix product into this much memory of its own. */
export const WORKSPACE_BYTES = 2 ** 21;
/** The heap starts after the tables and this thread's workspace. */
export const RESERVED_PAGES = (TABLE_BYTES + WORKSPACE_BYTES) / PAGE_BYTES;
export const MAXIMUM_PAGES = 65536;

/** The slice of the WebAssembly API in use. Its official types come only with the DOM's. */
export interface SharedMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => SharedMemory;
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

let sharedMemory: SharedMemory | undefined;
let exported: Kernels | undefined;

/** Shared, so that growing it leaves existing views valid and threads can work on it. */
export function memory(): SharedMemory {
  return (sharedMemory ??= new WebAssembly.Memory({ initial: RESERVED_PAGES, maximum: MAXIMUM_PAGES, shared: true }));
}

/** The compiled kernels. They take byte addresses: see `address` in heap.ts. */
export function kernels(): Kernels {
  return (exported ??= instantiate());
}

function instantiate(): Kernels {
  const module = new WebAssembly.Module(Buffer.from(BINARY, "base64"));
  const { exports } = new WebAssembly.Instance(module, { env: { memory: memory() } });
  exports.setWorkspace(TABLE_BYTES);
  return exports;
}
