import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { bundleCommandLine } from "../cli/bundle";
import { isInstalled, ON_THIS_MACHINE, OPEN_MPI } from "../cluster/launch";
import { useEditor } from "./harness/use-editor";

const FOLDER = resolve(".test-output/cluster");
const MARKET = `var x{k in 1:4}[3] in [0, 2]
minimize sum{k in 1:4}(k * sum_squares(x{k}))
subject to
  market: sum{k in 1:4}(x{k}) == 5
`;
const environment = Object.entries(ON_THIS_MACHINE).map(([name, value]) => `${name}=${value}`);

const editor = useEditor({
  examples: false,
  settings: {
    "admm.clusterCommand": ["env", ...environment, OPEN_MPI, "-n", "2", process.execPath, `${FOLDER}/admm.js`],
  },
  files: {
    "a $market; b.admm": MARKET,
    "whole.admm": "var z\nminimize sum_squares(z - 1)\n",
  },
});
const status = () => editor.statusItem.innerText();
const PATIENCE = { timeout: 60_000 };

beforeAll(async () => {
  mkdirSync(FOLDER, { recursive: true });
  await bundleCommandLine(FOLDER);
});

test.skipIf(!isInstalled(OPEN_MPI))(
  "Solve on Cluster shows the ranks' answer, and their errors on their lines",
  async () => {
    await editor.open("whole.admm");
    await editor.command("ADMM: Solve on Cluster");
    await expect.poll(status, PATIENCE).toMatch(/Invalid model$/);
    await expect
      .poll(() => editor.problems())
      .toMatchObject([{ line: 2, message: expect.stringMatching(/nothing to share/) }]);

    await editor.closeModels();
    await editor.open("a $market; b.admm");
    await editor.command("ADMM: Solve on Cluster");
    await expect.poll(status, PATIENCE).toMatch(/Solved$/);
    // x{1} rests at 2 and the others share 3 in the ratios 1/k: 3 · (4 + 9 · 12/13).
    await expect.poll(() => editor.panel.locator("body").innerText()).toContain("36.92");
    await editor.screenshot("cluster");
  },
);
