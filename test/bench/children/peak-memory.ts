// Preloaded into the command line. Linux starts maxRSS at the parent's size, so there the kernel's own mark is read.
import { existsSync, readFileSync, writeSync } from "node:fs";

const STATUS = "/proc/self/status";

process.on("exit", () => {
  const mark = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))?.[1] : undefined;
  writeSync(2, `peak bytes ${1024 * Number(mark ?? process.resourceUsage().maxRSS)}\n`);
});
