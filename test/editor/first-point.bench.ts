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

declare global {
  interface Window {
    pressedAt: number;
    drawnAt: Promise<number>;
  }
}

/** Runs in the panel. A chart describes its curves in its label, and each run's are different. */
const AWAIT_NEW_CURVES = `window.drawnAt = new Promise((resolve) => {
  const label = () => document.querySelector("canvas")?.ariaLabel;
  const before = label();
  const look = () => (label()?.includes("iteration ") && label() !== before ? resolve(Date.now()) : requestAnimationFrame(look));
  look();
}), null`;

async function prepare(editor: Editor, run: number) {
  await editor.setText(MODEL.replace(/lambda = \S+/, `lambda = ${run + 2}`));
  await editor.statusItem.getByText(/ADMM: Solve$/).waitFor();
}

/** An upper bound: until its page has loaded, the panel can only be polled from outside. */
async function timeOpening(editor: Editor) {
  await prepare(editor, 0);
  const pressedAt = Date.now();
  await editor.page.keyboard.press("ControlOrMeta+Enter");
  await editor.panel.locator("canvas").first().waitFor();
  const total = Date.now() - pressedAt;
  const arrivedAt = await editor.panel.locator("body").evaluate(() => {
    const [script] = performance.getEntriesByType("resource").filter(({ name }) => name.includes("panel.js"));
    return performance.timeOrigin + script.startTime + script.duration;
  });
  return { total, untilScript: Math.round(arrivedAt - pressedAt) };
}

async function timeSolve(editor: Editor, run: number) {
  const body = editor.panel.locator("body");
  await editor.statusItem.getByText("ADMM: Solved").waitFor();
  await editor.panel.getByRole("status").getByText("Solved").first().waitFor();
  await prepare(editor, run);
  await body.evaluate(AWAIT_NEW_CURVES);
  await editor.page.keyboard.press("ControlOrMeta+Enter");
  return (await body.evaluate(() => window.drawnAt)) - (await editor.page.evaluate(() => window.pressedAt));
}

runScript(async () => {
  const folder = mkdtempSync(join(tmpdir(), "admm-extensions-"));
  const session = await startSession(installPackagedExtension(folder));
  try {
    const editor = new Editor(() => session);
    await editor.load();
    await editor.open("lasso.admm");
    await editor.page.evaluate(() => addEventListener("keydown", () => (window.pressedAt = Date.now()), true));
    const opening = await timeOpening(editor);
    const times: number[] = [];
    for (let run = 1; run <= RUNS; run++) times.push(await timeSolve(editor, run));
    times.sort((a, b) => a - b);

    console.log(`Solve to the first chart point, on examples/lasso.admm (target: ${TARGET_MS} ms)`);
    console.log(`${cpus().length} x ${cpus()[0].model}, shared by the browser and the server`);
    console.log(
      `  panel open:        median ${times[RUNS >> 1]} ms, from ${times[0]} to ${times.at(-1)}, ${RUNS} runs`,
    );
    console.log(
      `  opening the panel: at most ${opening.total} ms, one run; its script arrived after ${opening.untilScript}`,
    );
  } finally {
    await session.close();
    rmSync(folder, { recursive: true, force: true });
  }
});
