import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

/**
 * Tells this build of Node from every other. V8 checks only its own version, which several releases of Node share, and
 * crashes on bytecode that refers to another build's built-in objects. Its length is a multiple of 8, since V8 copies
 * bytecode that is not aligned.
 */
function buildStamp(): Buffer {
  const program = statSync(process.execPath, { throwIfNoEntry: false });
  const stamp = `${JSON.stringify([process.platform, process.arch, process.versions, program?.size, program?.mtimeMs])}\n`;
  return Buffer.from(stamp.padEnd(8 * Math.ceil(stamp.length / 8)), "latin1");
}

/**
 * A bundle, which is a function of `require` in ASCII, with the bytecode that the build saved beside it. For a small
 * model, compiling would take longer than solving. Any other build of Node compiles the bundle as usual.
 */
export class CachedScript {
  private readonly script: Script;
  private readonly cacheFile: string;
  private readonly stamp = buildStamp();

  constructor(private readonly bundle: string) {
    this.cacheFile = `${bundle}.cache`;
    this.script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData: this.ownBytecode() });
  }

  get usesBytecode(): boolean {
    return this.script.cachedDataRejected === false;
  }

  run(): void {
    (this.script.runInThisContext() as (require: NodeJS.Require) => void)(createRequire(this.bundle));
  }

  /** Saves the bytecode of every function that has run so far. */
  saveCache(): void {
    writeFileSync(this.cacheFile, Buffer.concat([this.stamp, this.script.createCachedData()]));
  }

  private ownBytecode(): Buffer | undefined {
    if (!existsSync(this.cacheFile)) return undefined;
    const saved = readFileSync(this.cacheFile);
    const { length } = this.stamp;
    return this.stamp.equals(saved.subarray(0, length)) ? saved.subarray(length) : undefined;
  }
}
