import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, dirname, join } from "node:path";
import { installCodeServer } from "./install-code-server";

export interface Profile {
  userData: string;
  extensions: string;
}

export interface ServerOptions extends Profile {
  /** Without one, anyone on this machine can use the server: only tests leave it out. */
  password?: string;
  /** Any free port if absent. */
  port?: number;
  /** Ask before trusting a folder, as VS Code does by default. */
  workspaceTrust?: boolean;
}

export interface Server {
  port: number;
  /** The address that opens this folder. */
  addressOf(folder: string): string;
  /** Ends the server. Its extension hosts follow by themselves. */
  stop(): Promise<void>;
  exited: Promise<unknown>;
}

/** Variables by which code-server would override its configuration, or hand over to a VS Code that is running. */
const OVERRIDING_VARIABLES = /^(PORT|PASSWORD|HASHED_PASSWORD|CODE_SERVER_\w+|VSCODE_\w+)$/;

/** The program of another build to run in place of the one that is installed here. */
const OTHER_BUILD = process.env.ADMM_CODE_SERVER;

function environment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !OVERRIDING_VARIABLES.test(name));
  // Another build may need the newer Node that lies beside it.
  const path = OTHER_BUILD && { PATH: `${dirname(OTHER_BUILD)}${delimiter}${process.env.PATH}` };
  return { ...Object.fromEntries(inherited), ...path, EXTENSIONS_GALLERY: "{}" };
}

/** The password goes in a private file, since other users can read a command line. */
function commandLine({ userData, extensions, password, port = 0 }: ServerOptions): string[] {
  const config = join(userData, "config.yaml");
  const access = password ? { auth: "password", password } : { auth: "none" };
  mkdirSync(userData, { recursive: true });
  writeFileSync(config, JSON.stringify({ "bind-addr": `127.0.0.1:${port}`, ...access }), { mode: 0o600 });
  const program = OTHER_BUILD ? [OTHER_BUILD] : [process.execPath, installCodeServer()];
  return [...program, "--config", config, "--user-data-dir", userData, "--extensions-dir", extensions];
}

export function installExtension(vsix: string, profile: Profile): void {
  const [program, ...words] = [...commandLine(profile), "--install-extension", vsix, "--force"];
  execFileSync(program, words, { env: environment(), stdio: "pipe" });
}

export function isFree(port: number): Promise<boolean> {
  return new Promise((answer) => {
    const probe = createServer().once("error", () => answer(false));
    probe.listen(port, "127.0.0.1", () => probe.close(() => answer(true)));
  });
}

/** Serves VS Code on loopback, and resolves once it listens. */
export async function startCodeServer(options: ServerOptions): Promise<Server> {
  const flags = ["--disable-telemetry", "--disable-update-check", "--disable-getting-started-override"];
  flags.push("--disable-proxy", ...(options.workspaceTrust ? [] : ["--disable-workspace-trust"]));
  const [program, ...words] = [...commandLine(options), ...flags];
  const child = spawn(program, words, { env: environment() });
  const exited = once(child, "exit");
  const kill = (): void => {
    process.off("exit", kill);
    // Another build may start through a shell script, which would not pass the signal on.
    if (OTHER_BUILD) spawnSync("pkill", ["-P", String(child.pid)]);
    child.kill();
  };
  process.on("exit", kill);

  const port = await new Promise<number>((resolve, reject) => {
    let output = "";
    const read = (chunk: Buffer): void => {
      output = (output + chunk.toString()).slice(-10_000);
      const listening = /listening on http:\/\/127\.0\.0\.1:(\d+)\//.exec(output);
      if (listening) resolve(Number(listening[1]));
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(() => reject(new Error(`code-server stopped before it was ready:\n${output}`)), reject);
  });
  return {
    port,
    exited,
    addressOf: (folder) => `http://localhost:${port}/?folder=${encodeURIComponent(folder)}`,
    stop: async () => {
      kill();
      await exited;
    },
  };
}
