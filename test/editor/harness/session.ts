import { execSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { chromium, type Browser, type Page } from "playwright-core";
import { installExtension, isFree, startCodeServer, type Server } from "../../../scripts/editor/code-server";
import { findProgram } from "../../../scripts/editor/find-program";
import { KEYBINDINGS } from "./shortcuts";

export interface SessionOptions {
  /** Written into the workspace, over a copy of examples/. */
  files?: Record<string, string | Uint8Array>;
  /** False for a workspace that holds only `files`. */
  examples?: boolean;
  /** User settings. */
  settings?: Record<string, unknown>;
  /** Opens the workspace in Restricted Mode. */
  untrusted?: boolean;
}

/** A clean VS Code with the packaged extension, serving a temporary workspace, and a page that has yet to open it. */
export interface Session {
  workspace: string;
  server: Server;
  page: Page;
  /** What the extension hosts have logged, uncaught errors included. */
  hostLog(): string;
  /** Ends VS Code and its extension host, and starts it again with the same profile. The page has yet to open it. */
  restart(): Promise<void>;
  close(): Promise<void>;
}

/** These keep typed text literal and the window free of anything that comes and goes by itself. */
const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.reduceMotion": "on",
  "workbench.tips.enabled": false,
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.hover.delay": 3_600_000,
  "workbench.editor.empty.hint": "hidden",
  "workbench.editor.languageDetection": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "security.workspace.trust.startupPrompt": "never",
  "files.autoSave": "off",
  "files.hotExit": "off",
  "editor.minimap.enabled": false,
  "editor.cursorBlinking": "solid",
  "editor.autoIndent": "none",
  // VS Code closes a bracket only if it has finished colouring the lines above, which a busy machine may not have.
  "editor.autoClosingBrackets": "never",
  // With this on, a paste waits for its providers, and the next key can overtake it.
  "editor.pasteAs.enabled": false,
  "editor.quickSuggestions": { other: "off", comments: "off", strings: "off" },
  "editor.wordBasedSuggestions": "off",
  "extensions.ignoreRecommendations": true,
  "chat.disableAIFeatures": true,
  "git.enabled": false,
  "telemetry.telemetryLevel": "off",
};

const BROWSER_FLAGS = ["--disable-gpu", "--disable-quic"];
const WAIT_MS = 60_000;

/** Packages the .vsix and installs it under `folder`. Returns the folder of extensions that holds it. */
export function installPackagedExtension(folder: string) {
  const vsix = join(folder, "extension.vsix");
  const profile = { userData: join(folder, "user-data"), extensions: join(folder, "extensions") };
  execSync(`npm run --silent package -- "${vsix}"`, { stdio: ["ignore", "ignore", "inherit"] });
  installExtension(vsix, profile);
  return profile.extensions;
}

export function installedFolder(extensions: string) {
  return join(
    extensions,
    readdirSync(extensions).find((name) => name.startsWith("admm-workbench."))!,
  );
}

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

export function writeUserSettings(userData: string, settings?: Record<string, unknown>) {
  writeFiles(userData, {
    "User/settings.json": JSON.stringify({ ...QUIET_SETTINGS, ...settings }),
    "User/keybindings.json": JSON.stringify(KEYBINDINGS),
  });
}

export async function startSession(extensions: string, options: SessionOptions = {}): Promise<Session> {
  const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");
  if (!executablePath) throw new Error("The editor tests need chromium on PATH. On Debian: apt-get install chromium");

  const root = realpathSync(mkdtempSync(join(tmpdir(), "admm-editor-")));
  const workspace = join(root, "workspace");
  const userData = join(root, "user-data");
  mkdirSync(workspace);
  if (options.examples ?? true) cpSync("examples", workspace, { recursive: true });
  writeFiles(workspace, options.files ?? {});
  writeUserSettings(userData, options.settings);

  const start = (port?: number) => startCodeServer({ userData, extensions, port, workspaceTrust: options.untrusted });
  let server = await start();
  const browser = await chromium.launch({ executablePath, args: BROWSER_FLAGS });
  const close = async () => {
    await browser.close();
    await server.stop();
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  };
  const hostLog = () =>
    readdirSync(userData, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith("remoteexthost.log"))
      .map((name) => readFileSync(join(userData, name), "utf8"))
      .join("");
  const page = await newPage(browser);
  const restart = async () => {
    await page.goto("about:blank");
    await server.stop();
    // Until the old host has gone, a new one would be given other storage.
    const isLocked = () =>
      readdirSync(userData, { recursive: true, encoding: "utf8" }).some((name) => name.endsWith("vscode.lock"));
    // The process that listens outlives the one that was started, too.
    const hasGone = async () => !isLocked() && (await isFree(server.port));
    for (const deadline = Date.now() + WAIT_MS; !(await hasGone()) && Date.now() < deadline;) await setTimeout(100);
    server = await start(server.port);
  };
  return { workspace, server, page, hostLog, restart, close };
}

async function newPage(browser: Browser) {
  const context = await browser.newContext({
    viewport: { width: 1440, height: 900 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  context.setDefaultTimeout(WAIT_MS);
  // A webview's service worker answers the vscode-resource hosts itself, so nothing leaves this machine.
  const isRemote = ({ hostname }: URL) => hostname !== "localhost" && !hostname.includes("vscode-resource");
  await context.route(isRemote, (route) => route.abort());
  return context.newPage();
}
