// Rewrites the settings in package.json from their one definition in solver/model/settings.ts.
import { writeFileSync } from "node:fs";
import manifest from "../package.json";
import { configuration } from "./editor/configuration";

const contributes = { ...manifest.contributes, configuration: configuration() };
writeFileSync("package.json", `${JSON.stringify({ ...manifest, contributes }, null, 2)}\n`);
