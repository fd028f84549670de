// Usage: package.ts [FILE.vsix]
import { name, version } from "../package.json";
import { packageExtension } from "./editor/vsix";
import { runScript } from "./run-script";

runScript(() => packageExtension(process.argv[2] ?? `${name}-${version}.vsix`));
