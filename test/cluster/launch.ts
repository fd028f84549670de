import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const ON_THIS_MACHINE = Object.fromEntries(
  Array.from(readFileSync(join(__dirname, "one-machine.env"), "utf8").matchAll(/^(\w+)=(.*)$/gm), (match) =>
    match.slice(1),
  ),
);

/** Debian's names for the launchers, which tell them apart when both are installed. */
export const [OPEN_MPI, MPICH] = ["mpirun.openmpi", "mpirun.mpich"];

export const isInstalled = (program: string) => spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
