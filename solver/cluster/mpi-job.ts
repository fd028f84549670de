import { deserialize, serialize } from "node:v8";
import type { Ranks } from "../model/ranks";
import { launchedAs, loadMpi, type Mpi, MpiUnavailable } from "./mpi-library";

const ROOT = 0;
/** MPI counts in 32 bits. */
const MOST_BYTES = 2 ** 31 - 1;

/** The reductions so far, and the bytes that one rank put into them. */
export interface Traffic {
  reductions: number;
  bytes: number;
}

/** This process as a rank of its MPI job. MPI itself ends the job if a call fails. */
export class MpiJob implements Ranks {
  readonly rank: number;
  readonly count: number;
  readonly traffic: Traffic = { reductions: 0, bytes: 0 };
  private readonly mpi: Mpi = loadMpi();

  /** @throws MpiUnavailable */
  constructor() {
    const { mpi } = this;
    mpi.init(null, null);
    const answer = new Int32Array(1);
    [this.rank, this.count] = [mpi.rank, mpi.size].map((ask) => (ask(mpi.world, answer), answer[0]));
    const launched = launchedAs().count;
    if (this.count > 1 || launched === 1) return;
    this.leave();
    throw new MpiUnavailable(
      `The launcher started ${launched} processes, but the MPI library sees each alone. Use the library's own mpirun, or set ADMM_MPI_LIBRARY to the path of the launcher's library.`,
    );
  }

  sum(values: Float64Array): void {
    this.reduce(values, this.mpi.sum);
  }

  max(values: Float64Array): void {
    this.reduce(values, this.mpi.max);
  }

  broadcast<Value>(value: Value): Value {
    const { mpi } = this;
    const own = this.rank === ROOT ? serialize(value) : undefined;
    const bytes = own ?? Buffer.alloc(0);
    const [length] = this.lengthsOf(bytes);
    const room = own ?? Buffer.alloc(length);
    mpi.broadcast(room, length, mpi.byte, ROOT, mpi.world);
    return own ? value : (deserialize(room) as Value);
  }

  exchange<Value>(value: Value): Value[] {
    return this.gather(value, true);
  }

  collect<Value>(value: Value): Value[] {
    return this.gather(value, false);
  }

  leave(): void {
    this.mpi.finalize();
  }

  /** Ends every rank, for a failure that the others cannot be told of. */
  abort(exitCode: number): void {
    this.mpi.abort(this.mpi.world, exitCode);
  }

  private reduce(values: Float64Array, operation: Mpi["sum"]): void {
    const { mpi, traffic } = this;
    if (values.length === 0) return;
    traffic.reductions++;
    traffic.bytes += values.byteLength;
    mpi.reduceInPlace(mpi.inPlace, values, values.length, mpi.double, operation, mpi.world);
  }

  private lengthsOf(bytes: Buffer): Int32Array {
    const lengths = new Float64Array(this.count);
    lengths[this.rank] = bytes.length;
    this.sum(lengths);
    if (lengths.reduce((a, b) => a + b) > MOST_BYTES) throw new Error("The ranks' results come to more than 2 GiB.");
    return Int32Array.from(lengths);
  }

  private gather<Value>(value: Value, isForAll: boolean): Value[] {
    const { mpi } = this;
    const bytes = serialize(value);
    const lengths = this.lengthsOf(bytes);
    let end = 0;
    const starts = lengths.map((length) => (end += length) - length);
    const receives = isForAll || this.rank === ROOT;
    const room = Buffer.alloc(receives ? end : 1);
    const parts = [bytes, bytes.length, mpi.byte, room, lengths, starts, mpi.byte];
    if (isForAll) mpi.gatherToAll(...parts, mpi.world);
    else mpi.gather(...parts, ROOT, mpi.world);
    return receives
      ? Array.from(starts, (start, k) => deserialize(room.subarray(start, start + lengths[k])) as Value)
      : [];
  }
}
