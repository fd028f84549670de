import { join } from "node:path";
import { CachedScript } from "./cached-script";

new CachedScript(join(__dirname, "cli.js")).run();
