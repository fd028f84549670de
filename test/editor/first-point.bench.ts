// Measures, in real VS Code, the time from the Solve key to the first frame that shows a point of that run.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { runScript } from "../../scripts/run-script";
import { Editor } from "./harness/editor";
import { installPackagedExtension, startSession } from "./harness/session";

const RUNS = 11;
const TARGET_MS = 300;
const MODEL = readFileSync("examples/lasso.admm", "utf8");

/** Runs in every frame. The chart describes its curves in its label, and each run's are different. */
const PROBE = `
  addEventListener("keydown", (event) => event.key === "Enter" && (window.pressedAt = Date.now()), true);
  let shown;
  new MutationObserver(() => {
    const label = document.querySelector("canvas[aria-label^=Residuals]")?.ariaLabel;
    if (!label?.includes("at iteration") || label === shown) return;
    shown = label;
    requestAnimationFrame(() => (window.drawnAt ??= []).push(Date.now()));
  }).observe(document, { subtree: true, childList: true, attributeFilter: ["aria-label"] });`;

async function timeSolve(editor: Editor, run: number) {
  await editor.setText(MODEL.replace(/lambda = \S+/, `lambda = ${run + 2}`));
  await editor.statusItem.getByText(/ADMM: Solve$/).waitFor();
  await editor.page.keyboard.press("ControlOrMeta+Enter");
  await editor.statusItem.getByText("ADMM: Solved").waitFor();
  const pressedAt = await editor.page.evaluate<number>("window.pressedAt");
  const chart = editor.panel.locator("canvas").first();
  for (;;) {
    const drawnAt = await chart.evaluate((_, since) => window.drawnAt?.find((at) => at >= since), pressedAt);
    if (drawnAt) return drawnAt - pressedAt;
  }
}

declare global {
  interface Window {
    drawnAt?: number[];
  }
}

runScript(async () => {
  const folder = mkdtempSync(join(tmpdir(), "admm-extensions-"));
  const session = await startSession(installPackagedExtension(folder));
  try {
    await session.page.addInitScript(PROBE);
    const editor = new Editor(() => session);
    await editor.load();
    await editor.open("lasso.admm");
    const opening = await timeSolve(editor, 0);
    const times: number[] = [];
    for (let run = 1; run <= RUNS; run++) times.push(await timeSolve(editor, run));
    times.sort((a, b) => a - b);

    console.log(`Solve to the first chart point, on examples/lasso.admm (target: ${TARGET_MS} ms)`);
    console.log(`${cpus().length} x ${cpus()[0].model}, shared by the browser and the server`);
    console.log(
      `  panel open:        median ${times[RUNS >> 1]} ms, from ${times[0]} to ${times.at(-1)}, ${RUNS} runs`,
    );
    console.log(`  opening the panel: ${opening} ms, one run`);
  } finally {
    await session.close();
    rmSync(folder, { recursive: true, force: true });
  }
});
