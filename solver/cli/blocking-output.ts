import { writeSync } from "node:fs";
import type { Output } from "./outcome";

const PAUSE_MILLISECONDS = 1;

/**
 * Waits for a slow reader. A command never returns to the event loop, so a stream would keep the whole of a large
 * result in memory until the end.
 */
export class BlockingOutput implements Output {
  /** Why the output was cut short. A reader that leaves early, as `head` does, is no fault of the run. */
  fault: string | undefined;
  private isClosed = false;

  constructor(private readonly descriptor: number) {}

  write(text: string): void {
    const bytes = Buffer.from(text);
    for (let written = 0; written < bytes.length && !this.isClosed;) {
      try {
        written += writeSync(this.descriptor, bytes, written);
      } catch (error) {
        this.noteFailure((error as NodeJS.ErrnoException).code);
      }
    }
  }

  private noteFailure(code = "unknown cause"): void {
    if (code === "EAGAIN") return void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MILLISECONDS);
    this.isClosed = true;
    if (!["EPIPE", "ECONNRESET", "EOF"].includes(code)) this.fault = code;
  }
}
