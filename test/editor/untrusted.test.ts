import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { useEditor } from "./harness/use-editor";

const loading = (path: string) => `data b = load("${path}")\nvar x[2]\nminimize sum_squares(x - b)\n`;

const editor = useEditor({
  untrusted: true,
  examples: false,
  settings: { "admm.solveOnSave": true },
  files: {
    "../outside.csv": "1\n2\n",
    "inside.csv": "1\n2\n",
    "inside.admm": loading("inside.csv"),
    "outside.admm": loading("../outside.csv"),
    "linked.admm": loading("link.csv"),
  },
});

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
