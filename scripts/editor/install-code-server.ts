import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/** Shared by every checkout on this machine. */
export const CACHE_FOLDER = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "admm-workbench");

/** Each release of code-server is made for one Node major. Oldest first. */
const RELEASES = [
  { node: 20, version: "4.100.3" },
  { node: 22, version: "4.117.0" },
  { node: 24, version: "4.139.1" },
];

function codeServerVersion(nodeMajor: number): string {
  return (RELEASES.findLast((release) => release.node <= nodeMajor) ?? RELEASES[0]).version;
}

/** Installs code-server unless it is there already, and returns the script that starts it. */
export function installCodeServer(): string {
  const nodeMajor = Number.parseInt(process.versions.node);
  const version = codeServerVersion(nodeMajor);
  const folder = join(CACHE_FOLDER, `code-server-${version}-node${nodeMajor}`);
  if (!existsSync(folder)) {
    console.log(`Setting up code-server ${version} in ${folder}. This takes about a minute, once.`);
    mkdirSync(CACHE_FOLDER, { recursive: true });
    // The folder gets its name last, so an interrupted or simultaneous run never leaves half an installation.
    const staging = mkdtempSync(`${folder}.partial-`);
    try {
      installInto(staging, version);
      if (!existsSync(folder)) renameSync(staging, folder);
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
  }
  return join(folder, "node_modules", "code-server", "out", "node", "entry.js");
}

/** The package's own install script would also build the terminal and download a search tool. Neither is needed. */
function installInto(folder: string, version: string): void {
  const vscode = join(folder, "node_modules", "code-server", "lib", "vscode");
  writeFileSync(join(folder, "package.json"), '{ "private": true }\n');
  npm(folder, `install code-server@${version} --ignore-scripts`);
  npm(folder, "rebuild argon2");
  npm(vscode, "install --omit=dev --ignore-scripts");
  npm(join(vscode, "extensions"), "install --omit=dev --ignore-scripts");
  try {
    npm(vscode, "rebuild @vscode/spdlog native-watchdog @vscode/native-watchdog @parcel/watcher");
  } catch {
    console.warn("VS Code's native logger could not be built, which needs a C++ compiler. It runs without log files.");
  }
}

function npm(cwd: string, command: string): void {
  // Under `npm run`, these would point the inner npm back at this project.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_config_(local_)?prefix$/i.test(name));
  const { status, stdout, stderr } = spawnSync(`npm ${command} --no-audit --no-fund`, {
    cwd,
    env: Object.fromEntries(inherited),
    shell: true,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`"npm ${command}" failed in ${cwd}:\n${stdout}${stderr}`);
}
