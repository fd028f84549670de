import { describe, expect, it } from "vitest";
import { Panel } from "./harness/panel";
import { useEditor } from "./harness/use-editor";
import { CONFLICTING, NEAREST } from "./models";

/** The objective is the sum of the squares of the targets, and each cap's dual is −2 times its target. */
const CAPPED = `param n = 2
var x[n]
minimize sum_squares(x - load("targets.csv"))
subject to
  cap: x <= 0
`;

const editor = useEditor({
  examples: false,
  files: {
    "nearest.admm": NEAREST,
    "conflict.admm": CONFLICTING,
    "capped.admm": CAPPED,
    "targets.csv": "3\n4\n",
    "notes.txt": "",
  },
});
const panel = new Panel(editor);
const expectStatus = (text) =>
  expect.poll(async () => (await editor.statusItem.innerText()).trim()).toBe(`ADMM: ${text}`);
const expectObjective = (value) => expect.poll(() => panel.figure("Objective")).toBeCloseTo(value, 3);
const tabs = () => editor.page.locator(".editor-group-container").first().locator(".tab .label-name").allInnerTexts();
const runs = async () => (await panel.rows("Runs")).map(([ordinal, , status]) => `${ordinal} ${status}`);

describe("an unchanged model keeps its results", () => {
  it("when its preview tab makes way for another file", async () => {
    await editor.preview("nearest.admm");
    await editor.command("ADMM: Solve");
    await panel.status("Solved").waitFor();
    await editor.preview("notes.txt");
    await expect.poll(tabs).toEqual(["notes.txt"]);
    await panel.tab("Solution").click();
    await expectObjective(3);
    await panel.status("Solved").waitFor();

    await editor.preview("nearest.admm");
    await expectStatus("Solved");
    await expect.poll(() => editor.text()).toContain("dual 2");
  });

  it("when it is renamed", async () => {
    await editor.inExplorer("nearest.admm").click();
    await editor.page.keyboard.press("F2");
    await editor.page.locator(".explorer-folders-view input").fill("plane.admm");
    await editor.page.keyboard.press("Enter");
    await panel.heading("plane.admm").waitFor();
    await panel.status("Solved").waitFor();
    await expectStatus("Solved");
  });

  it("while the problems of Solve All are clicked through", async () => {
    editor.write({ "other.admm": CONFLICTING });
    await editor.command("ADMM: Solve All in Workspace");
    await editor.notification("Solved 2 of 4 models.").waitFor();
    await expect.poll(() => editor.problems()).not.toEqual([]);
    const problems = await editor.problems();
    const rows = editor.page.locator(".markers-panel .monaco-list-row:has(.marker-icon)");
    for (const [row, name] of [
      [rows.first(), "conflict.admm"],
      [rows.last(), "other.admm"],
      [rows.first(), "conflict.admm"],
    ]) {
      await row.click({ position: { x: 120, y: 8 } });
      await expect.poll(tabs).toEqual([name]);
      await expectStatus("Infeasible");
    }
    expect(await editor.problems()).toEqual(problems);
    await editor.command("View: Toggle Panel Visibility");
  });
});

it("puts no tick beside an infeasible model that has been analyzed", async () => {
  await editor.open("conflict.admm");
  await editor.append("# not solved yet\n");
  await editor.command("ADMM: Analyze Convergence");
  await expectStatus("No optimum");
  await panel.heading("No stepsize can solve this model").waitFor();
  expect(await editor.statusItem.locator(".codicon-check").count()).toBe(0);
  await editor.closeModels();
});

describe("a model with data", () => {
  it("goes stale at an unsaved edit to its table, and is solved with that edit", async () => {
    await panel.solve("capped.admm");
    await panel.tab("Solution").click();
    await expectObjective(25);
    await editor.open("targets.csv");
    await editor.setText("6\n8\n");
    await panel.root.getByText("Stale: targets.csv has changed since this ran.").waitFor();
    await editor.screenshot("stale-data");
    await panel.button("Solve again").click();
    await expectObjective(100);
    await panel.status("Solved").waitFor();
  });

  it("shows the first answer again when the edit is thrown away", async () => {
    await editor.open("targets.csv");
    await editor.command("View: Revert and Close Editor");
    await expectObjective(25);
    await panel.status("Solved").waitFor();
  });

  it("leads from a stale row to the line where it now is", async () => {
    await editor.open("capped.admm");
    await editor.setText(`# two\n# lines\n${CAPPED}`);
    await panel.status("Solved (stale)").waitFor();
    await panel.button("Constraints").click();
    await panel.root.getByText("cap[2]").click();
    await expect.poll(() => panel.revealedLine()).toBe(7);
    await editor.open("capped.admm");
    await editor.command("File: Revert File");
    await panel.status("Solved").waitFor();
  });

  it("says why a point of a sweep is invalid", async () => {
    await panel.tab("Compare").click();
    await panel.choose("Spacing", "linear");
    await panel.fill({ From: "2", To: "3", Points: "2" });
    await panel.button("Sweep").click();
    await panel.root.getByText("1 of 2 values solved").click();
    await expect
      .poll(async () => (await panel.rows("Path of x")).at(-1)?.join(" "))
      .toContain("a vector of 2 from a vector of 3");
    await editor.screenshot("invalid-point");
  });

  it("keeps that sweep when the next one meets a broken model", async () => {
    await editor.open("capped.admm");
    await editor.append("  broken: y <= 1\n");
    await panel.button("Sweep").click();
    await panel.root.getByText("The sweep before it:").waitFor();
    await panel.root.getByText("1 of 2 values solved").waitFor();
    await editor.open("capped.admm");
    await editor.command("File: Revert File");
    await panel.root.getByText("The sweep before it:").waitFor({ state: "detached" });
  });
});

describe("after a restart", () => {
  it("each run is current or stale as it was, and the sweep has its duals", async () => {
    const before = ["3 Solved (stale)", "2 Solved", "1 Solved"];
    await expect.poll(runs).toEqual(before);
    editor.write({ "plane.admm": NEAREST.replace("3\n", "6\n") });
    await editor.restart();
    // VS Code saves the chosen view only now and then.
    await panel.tab("Compare").click();
    await expect.poll(runs).toEqual(before);
    const sweep = JSON.parse(await panel.export("Sweep as JSON", "capped-sweep.json"));
    expect(sweep.runs[0].result.duals.cap).toEqual([expect.closeTo(-6, 3), expect.closeTo(-8, 3)]);
  });

  it("a restored run follows its data", async () => {
    editor.write({ "targets.csv": "6\n8\n" });
    await expect.poll(runs).toEqual(["3 Solved", "2 Solved (stale)", "1 Solved (stale)"]);
  });

  it("other models have their results too, stale if they changed meanwhile", async () => {
    await editor.open("other.admm");
    await expectStatus("Infeasible");
    await editor.open("plane.admm");
    await panel.status("Solved (stale)").waitFor();
    await expectStatus("Solve");
  });
});
