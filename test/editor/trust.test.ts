import { readdirSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { bundleCommandLine } from "../cli/bundle";
import { isInstalled, ON_THIS_MACHINE, OPEN_MPI } from "../cluster/launch";
import { useEditor } from "./harness/use-editor";

const loading = (path: string) => `data b = load("${path}")\nvar x[2]\nminimize sum_squares(x - b)\n`;
const MARKET = `var x{k in 1:4}[3] in [0, 2]
minimize sum{k in 1:4}(k * sum_squares(x{k}))
subject to
  market: sum{k in 1:4}(x{k}) == 5
`;
/** Inside the checkout, where the command finds koffi. */
const COMMAND_FOLDER = resolve(".test-output/cluster");
/** It runs in the model's folder, and leaves a file there to show that it has. */
const launcherOf = (owner: string) => [
  ...["sh", "-c", `touch launched-by-${owner} && exec env "$@"`, "sh"],
  ...Object.entries(ON_THIS_MACHINE).map(([name, value]) => `${name}=${value}`),
  ...[OPEN_MPI, "-n", "2", process.execPath, `${COMMAND_FOLDER}/admm.js`],
];

const editor = useEditor({
  untrusted: true,
  examples: false,
  settings: { "admm.solveOnSave": true, "admm.clusterCommand": launcherOf("user") },
  files: {
    ".vscode/settings.json": JSON.stringify({ "admm.clusterCommand": launcherOf("workspace") }),
    "a $market; b.admm": MARKET,
    "../outside.csv": "1\n2\n",
    "inside.csv": "1\n2\n",
    "inside.admm": loading("inside.csv"),
    "outside.admm": loading("../outside.csv"),
    "linked.admm": loading("link.csv"),
  },
});

const launches = () => readdirSync(editor.path(".")).filter((name) => name.startsWith("launched"));
const status = () => editor.statusItem.innerText();
/** The errors of a solve stay in Problems after their model is closed, so each is known by its path. */
const refusalOf = (path: string) =>
  expect.objectContaining({
    severity: "error",
    line: 1,
    code: "outside-workspace",
    message: expect.stringContaining(path),
  });

test("nothing solves unasked, and Solve works on data inside the workspace", async () => {
  await editor.page.locator(".statusbar", { hasText: "Restricted Mode" }).waitFor();
  await editor.open("inside.admm");
  await expect.poll(status).toMatch(/ADMM: Solve$/);
  await editor.append("# saved\n");
  await editor.page.locator(".tab.dirty").waitFor();
  await editor.command("File: Save");
  await editor.page.locator(".tab.dirty").waitFor({ state: "detached" });
  await editor.command("ADMM: Solve");
  await expect.poll(status).toMatch(/Solved$/);

  await editor.command("ADMM: Show Output");
  const log = editor.page.locator(".output-view .view-lines", { hasText: "Solved" });
  expect((await log.innerText()).match(/Solving/g)).toHaveLength(1);
  await editor.closeModels();
});

test.each([
  ["linked.admm", "link.csv"],
  ["outside.admm", "outside.csv"],
])("%s may not load from outside the workspace", async (model, path) => {
  await editor.closeModels();
  if (model === "linked.admm") symlinkSync(editor.path("../outside.csv"), editor.path("link.csv"));
  await editor.open(model);
  await expect.poll(() => editor.problems()).toContainEqual(refusalOf(path));
  await editor.command("ADMM: Solve");
  await expect.poll(status).toMatch(/Invalid model$/);
  await editor.screenshot("untrusted");
});

test("the workspace can neither set the cluster's command nor run the user's", async () => {
  await editor.closeModels();
  await editor.open(".vscode/settings.json");
  await expect
    .poll(() => editor.problems())
    .toContainEqual(expect.objectContaining({ message: "This setting can only be applied in a trusted workspace." }));
  await editor.closeAll();

  await editor.open("a $market; b.admm");
  await editor.quickOpen(">ADMM: Solve");
  const offered = () => editor.page.locator(".quick-input-list .label-name").allInnerTexts();
  await expect.poll(offered).toContain("ADMM: Solve All in Workspace");
  expect(await offered()).not.toContain("ADMM: Solve on Cluster");
  await editor.page.keyboard.press("Escape");
  await editor.shortcut("admm.solveOnCluster");
  await editor.notification("it needs a trusted workspace").waitFor();
  expect([await status(), launches()]).toEqual([expect.stringMatching(/ADMM: Solve$/), []]);
});

test("trusting the workspace lifts the limit", async () => {
  await editor.closeModels();
  await editor.open("outside.admm");
  await expect.poll(() => editor.problems()).toContainEqual(refusalOf("outside.csv"));
  await editor.command("Workspaces: Manage Workspace Trust");
  await editor.page
    .locator(".workspace-trust-editor")
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await expect.poll(() => editor.problems()).toEqual([]);
  await editor.open("outside.admm");
  await editor.command("ADMM: Solve");
  await expect.poll(status).toMatch(/Solved$/);
});

test("the workspace's command is then in force", async () => {
  await bundleCommandLine(COMMAND_FOLDER);
  await editor.closeModels();
  await editor.open("inside.admm");
  await editor.shortcut("admm.solveOnCluster");
  await expect.poll(launches).toEqual(["launched-by-workspace"]);
});

test.skipIf(!isInstalled(OPEN_MPI))(
  "Solve on Cluster then shows the ranks' answer, and their errors on their lines",
  async () => {
    await expect.poll(status).toMatch(/Invalid model$/);
    await expect
      .poll(() => editor.problems())
      .toMatchObject([{ line: 3, message: expect.stringMatching(/nothing to share/) }]);

    await editor.closeModels();
    await editor.open("a $market; b.admm");
    await editor.command("ADMM: Solve on Cluster");
    await expect.poll(status).toMatch(/Solved$/);
    // x{1} rests at 2 and the others share 3 in the ratios 1/k: 3 · (4 + 9 · 12/13).
    await expect.poll(() => editor.panel.locator("body").innerText()).toContain("36.92");
    await editor.screenshot("cluster");
  },
);
