import { format } from "node:util";
import { expect, inject, onTestFinished, test } from "vitest";
import { buildHostSuite } from "./harness/build-host-suite";
import { installedFolder, startSession } from "./harness/session";

test("the in-host suite passes on the installed extension", { timeout: 600_000 }, async () => {
  const extensions = inject("extensions");
  const { page, server, workspace, hostLog, close } = await startSession(extensions, { examples: false });
  onTestFinished(close);

  const remote = (path: string) => `vscode-remote://localhost:${server.port}${path}`;
  const payload = [
    ["extensionDevelopmentPath", remote(installedFolder(extensions))],
    ["extensionTestsPath", remote(await buildHostSuite())],
  ];
  let exit: (code: number) => void;
  const exitCode = new Promise<number>((resolve) => (exit = resolve));
  await page.exposeFunction("codeAutomationLog", (_: string, words: unknown[]) => {
    // The workbench's own messages come this way too. Mocha's are indented, and come with a format.
    const line = format(...words);
    if (line.startsWith("  ") && String(words[0]).includes("%")) process.stdout.write(`${line}\n`);
  });
  await page.exposeFunction("codeAutomationExit", (code: number) => exit(code));
  await page.goto(`${server.addressOf(workspace)}&payload=${encodeURIComponent(JSON.stringify(payload))}`);

  expect(await exitCode).toBe(0);
  expect(hostLog()).not.toMatch(/admm-workbench[^\n]*dist\/extension\.js/);
});
