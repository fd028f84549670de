import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";

/**
 * A bundle, which is a function of `require` in ASCII, with the bytecode that the build saved beside it. For a small
 * model, compiling would take longer than solving. Another version of Node rejects the bytecode, and compiles as usual.
 */
export class CachedScript {
  private readonly script: Script;
  private readonly cacheFile: string;

  constructor(private readonly bundle: string) {
    this.cacheFile = `${bundle}.cache`;
    this.script = new Script(readFileSync(bundle, "latin1"), {
      filename: bundle,
      cachedData: existsSync(this.cacheFile) ? readFileSync(this.cacheFile) : undefined,
    });
  }

  run(): void {
    (this.script.runInThisContext() as (require: NodeJS.Require) => void)(createRequire(this.bundle));
  }

  /** Saves the bytecode of every function that has run so far. */
  saveCache(): void {
    writeFileSync(this.cacheFile, this.script.createCachedData());
  }
}
