import type { Progress } from "../../solver/model/history";
import type { OPERATIONS } from "./operations";

type Operations = typeof OPERATIONS;
export type OperationName = keyof Operations;
export type InputOf<Name extends OperationName> = Parameters<Operations[Name]>[0];
export type OutputOf<Name extends OperationName> = ReturnType<Operations[Name]>;

/** The states of a call's flag. A busy worker reads no messages, so Cancel goes through shared memory. */
export const CancelFlag = { clear: 0, raised: 1, seen: 2 } as const;

export interface Call {
  operation: OperationName;
  input: unknown;
  cancelFlag: Int32Array;
}

export type Reply =
  | { kind: "progress"; progress: Progress }
  | { kind: "read"; dataFiles: string[] }
  | { kind: "done"; output: unknown; heldBytes: number };
