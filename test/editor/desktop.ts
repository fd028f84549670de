// Runs the in-host suite in desktop VS Code, which it downloads on first use.
import { runTests } from "@vscode/test-electron";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CACHE_FOLDER } from "../../scripts/editor/install-code-server";
import { runScript } from "../../scripts/run-script";
import { buildHostSuite } from "./harness/build-host-suite";
import { writeUserSettings } from "./harness/session";

runScript(async () => {
  const root = mkdtempSync(join(tmpdir(), "admm-desktop-"));
  const [workspace, userData, extensions] = ["workspace", "user-data", "extensions"].map((name) => join(root, name));
  mkdirSync(workspace);
  writeUserSettings(userData);
  try {
    await runTests({
      cachePath: join(CACHE_FOLDER, "desktop"),
      extensionDevelopmentPath: process.cwd(),
      extensionTestsPath: await buildHostSuite(),
      launchArgs: [workspace, `--user-data-dir=${userData}`, `--extensions-dir=${extensions}`],
    });
  } finally {
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  }
});
