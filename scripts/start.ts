// Usage: start.ts [FOLDER]   Opens the folder, examples/ by default, in VS Code with this checkout's extension.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { buildEditor } from "./build/editor";
import { buildKernels } from "./build/kernels";
import { installExtension, isFree, startCodeServer } from "./editor/code-server";
import { findProgram } from "./editor/find-program";
import { CACHE_FOLDER } from "./editor/install-code-server";
import { packageExtension } from "./editor/vsix";
import { runScript } from "./run-script";

/** A steady address lets the browser remember the window's layout and the trust in a folder. */
const USUAL_PORT = 8317;
const FIRST_SETTINGS = {
  "workbench.startupEditor": "none",
  "telemetry.telemetryLevel": "off",
  // examples/ lies inside the clone, and the question about that would cover the panel.
  "git.openRepositoryInParentFolders": "never",
};

async function openOnDesktop(code: string, folder: string): Promise<void> {
  buildKernels();
  await buildEditor();
  const command = ["--new-window", `--extensionDevelopmentPath=${process.cwd()}`, folder];
  // On Windows `code` is a batch file, which only a shell can run.
  const shell = process.platform === "win32";
  const quote = (word: string): string => (shell ? `"${word}"` : word);
  execFileSync(quote(code), command.map(quote), { stdio: "inherit", shell });
  console.log(`Opened ${folder} in VS Code.`);
}

async function serveInBrowser(folder: string): Promise<void> {
  const home = join(CACHE_FOLDER, "profile");
  const profile = { userData: join(home, "user-data"), extensions: join(home, "extensions") };
  const vsix = join(home, "admm-workbench.vsix");
  const settings = join(profile.userData, "User", "settings.json");
  mkdirSync(dirname(settings), { recursive: true });
  if (!existsSync(settings)) writeFileSync(settings, JSON.stringify(FIRST_SETTINGS, null, 2));
  await packageExtension(vsix);
  // Every build has the same version number, so the last one must go first.
  rmSync(profile.extensions, { recursive: true, force: true });
  installExtension(vsix, profile);

  const password = randomBytes(12).toString("hex");
  const port = (await isFree(USUAL_PORT)) ? USUAL_PORT : undefined;
  const server = await startCodeServer({ ...profile, password, port, workspaceTrust: true });
  console.log(`\nOpen      ${server.addressOf(folder)}\nPassword  ${password}\n\nPress Ctrl+C to stop.`);
  const interrupted = Promise.race(["SIGINT", "SIGTERM", "SIGHUP"].map((signal) => once(process, signal)));
  const crashed = await Promise.race([interrupted.then(() => false), server.exited.then(() => true)]);
  if (crashed) throw new Error("code-server stopped by itself. Run npm start again.");
  await server.stop();
}

runScript(() => {
  const [given] = process.argv.slice(2);
  const folder = given ? resolve(process.env.INIT_CWD ?? ".", given) : resolve("examples");
  const code = findProgram("code");
  return code ? openOnDesktop(code, folder) : serveInBrowser(folder);
});
