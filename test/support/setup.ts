import { setImmediate } from "node:timers/promises";
import { afterEach } from "vitest";

/** A power of two, so that the difference of two readings is exact. */
const TICK_MS = 1 / 64;

// The solver's clock counts its own readings, so no limit or share of time falls differently on a busy machine.
// A test about time mocks `performance.now` with the clock that it needs.
let ticks = 0;
performance.now = () => TICK_MS * ++ticks;

// The solver never yields, and the runner gives up on a worker that stays silent for a minute.
afterEach(() => setImmediate());
