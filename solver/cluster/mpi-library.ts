// Binds the few calls that are needed to Open MPI or MPICH, whose handles differ: addresses in one, integers in the other.
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";

export class MpiUnavailable extends Error {}

type Handle = number | bigint;
type Native = (...values: unknown[]) => number;

interface Library {
  func(name: string, result: string, parameters: string[]): Native;
  symbol(name: string): bigint;
}

interface Koffi {
  load(path: string, options: { global: boolean }): Library;
}

type Constants = Record<"world" | "double" | "byte" | "sum" | "max" | "inPlace", Handle>;
type Calls = "init" | "finalize" | "abort" | "rank" | "size" | "reduceInPlace" | "broadcast" | "gather" | "gatherToAll";
export type Mpi = Constants & Record<Calls, Native>;

const OPEN_MPI = { name: "Open MPI", files: ["libmpi.so.40", "libmpi.40.dylib"] };
const MPICH = { name: "MPICH", files: ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"] };
/** From its mpi.h. They are the same in every library with MPICH's binary interface. */
const MPICH_CONSTANTS = { world: 0x44000000, double: 0x4c00080b, byte: 0x4c00010d, sum: 0x58000003, max: 0x58000001 };

const INSTALL_KOFFI =
  "--mpi needs the npm package koffi, which is not installed. Install it beside this package: npm install koffi.";

/** What the launcher says of this process, before MPI is asked. */
export function launchedAs(): { rank: number; count: number } {
  const first = (...names: string[]): string | undefined => names.map((name) => process.env[name]).find(Boolean);
  return {
    rank: Number(first("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "SLURM_PROCID") ?? 0),
    count: Number(first("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS") ?? 1),
  };
}

export function loadMpi(): Mpi {
  const library = openLibrary(loadKoffi());
  const openMpi = openMpiConstants(library);
  const handle = openMpi ? "void *" : "int";
  const call = (name: string, ...parameters: string[]): Native => library.func(`MPI_${name}`, "int", parameters);
  const [data, int] = ["void *", "int"];
  return {
    ...(openMpi ?? { ...MPICH_CONSTANTS, inPlace: -1 }),
    init: call("Init", data, data),
    finalize: call("Finalize"),
    abort: call("Abort", handle, int),
    rank: call("Comm_rank", handle, data),
    size: call("Comm_size", handle, data),
    reduceInPlace: call("Allreduce", "intptr_t", data, int, handle, handle, handle),
    broadcast: call("Bcast", data, int, handle, int, handle),
    gather: call("Gatherv", data, int, handle, data, data, data, handle, int, handle),
    gatherToAll: call("Allgatherv", data, int, handle, data, data, data, handle, handle),
  };
}

function loadKoffi(): Koffi {
  try {
    // From the command's own place, so that no bundle takes the native module in.
    return createRequire(realpathSync(process.argv[1]))("koffi") as Koffi;
  } catch {
    throw new MpiUnavailable(INSTALL_KOFFI);
  }
}

/** A library can only join a job that its own kind of launcher started. */
function openLibrary(koffi: Koffi): Library {
  const { ADMM_MPI_LIBRARY: chosen, OMPI_COMM_WORLD_SIZE: byOpenMpi, PMI_RANK: byPmi } = process.env;
  const kinds = byOpenMpi ? [OPEN_MPI] : byPmi ? [MPICH] : [OPEN_MPI, MPICH];
  const files = chosen ? [chosen] : kinds.flatMap((kind) => kind.files);
  for (const file of files) {
    try {
      // Open MPI's plug-ins look for its symbols in the whole process.
      const library = koffi.load(file, { global: true });
      library.symbol("MPI_Init");
      return library;
    } catch {
      continue;
    }
  }
  throw new MpiUnavailable(
    `--mpi needs ${kinds.map(({ name }) => name).join(" or ")}, and could not load ${files.join(", ")}. ` +
      "On Debian or Ubuntu, install openmpi-bin or mpich. On a cluster, load its MPI module, or set ADMM_MPI_LIBRARY to the library's path.",
  );
}

function openMpiConstants(library: Library): Constants | undefined {
  const at = (name: string): bigint => library.symbol(`ompi_mpi_${name}`);
  try {
    const types = { double: at("double"), byte: at("byte") };
    return { world: at("comm_world"), ...types, sum: at("op_sum"), max: at("op_max"), inPlace: 1 };
  } catch {
    return undefined;
  }
}
