import { describe, expect, it } from "vitest";
import { inspectChart, Panel } from "./harness/panel";
import { useEditor } from "./harness/use-editor";

const editor = useEditor({
  files: {
    // x is b shrunk by lambda, so an entry leaves zero when lambda falls under its size.
    "shrink.admm": `param lambda = 1
var x[4]
var r[4]
minimize 0.5 * sum_squares(r) + lambda * norm1(x)
subject to
  fit: x + r == [8, -3, 0.5, 0]
`,
    // So small a dual step that it would take hours.
    "slow.admm": `var x
var z
minimize (x - 1)^2 + (z + 1)^2 - 50
subject to
  agree: x == z
options
  method = gauss_seidel
  rho = 1
  alpha = 1e-11
  max_iterations = 1e12
  time_limit = 3600
`,
    "faulty.admm": "var x\nminimize x * y\n",
  },
});
const panel = new Panel(editor);
const labelOf = (chart) => () => panel.chart(chart).getAttribute("aria-label");

describe("with nothing solved", () => {
  it("offers an example, and then to solve the open model", async () => {
    await editor.command("ADMM: Show Panel");
    await panel.heading("Solve a model to see how it converges").waitFor();
    expect(await panel.seriousFaults()).toEqual([]);
    await panel.button("New model from example").click();
    await editor.page.locator(".quick-input-list", { hasText: "A first model" }).waitFor();
    await editor.closeAll();

    await editor.open("faulty.admm");
    await editor.command("ADMM: Show Panel");
    await panel.button("Solve this model").click();
    await panel.heading("The model could not be solved").waitFor();
    await panel.button("line 2").click();
    await expect.poll(() => panel.revealedLine()).toBe(2);
  });

  it("is really seen by axe, which catches text that is made too faint", async () => {
    const tint = (color) => panel.button("line 2").evaluate((link, value) => void (link.style.color = value), color);
    expect(await panel.seriousFaults()).toEqual([]);
    await tint("#ddd");
    expect(await panel.seriousFaults()).toEqual([expect.stringMatching(/^color-contrast/)]);
    await tint("");
  });
});

describe("the three-block example", () => {
  it("diverges with alpha = 1, and solves with the stepsize that the panel recommends", async () => {
    await panel.solve("three-block.admm", "Diverged");
    expect(await editor.textEditor.getAttribute("class")).toContain("focused");
    expect(await panel.seriousFaults()).toEqual([]);

    await panel.button("Find a safe stepsize").click();
    await panel.heading("α = 1 is too large").waitFor();
    // The spectral radius that Chen, He, Ye and Yuan give.
    expect(await panel.figure("Predicted rate")).toBeCloseTo(1.0278, 4);
    expect(await panel.figure("Measured rate")).toBeCloseTo(1.0278, 2);
    const bounds = await panel.section("Bounds on α").getByRole("listitem").allInnerTexts();
    expect(bounds[2]).toMatch(/^Two-block\s+—\s+none\s+\S/);
    expect(bounds[3]).toMatch(/^Stability\s+0\.3667\s+proved\s+\S/);
    expect((await inspectChart(panel.chart("Rate against stepsize"))).inked).toBeGreaterThan(200);

    const bounded = panel.section("Assumption A").getByRole("listitem").filter({ hasText: "(g)" });
    await bounded.getByRole("img", { name: "fails" }).waitFor();
    await bounded.getByRole("button").click();
    const firstBlock = (await editor.text()).split("\n").findIndex((line) => line.startsWith("var ")) + 1;
    await expect.poll(() => panel.revealedLine()).toBe(firstBlock);

    await panel.button(/^Apply α/).click();
    await panel.heading(/^Solved in/).waitFor();
    const written = Number(/^ +alpha = ([\d.]+)/m.exec(await editor.text())![1]);
    expect(written).toBeLessThan(11 / 30);
    expect(await panel.figure("Fitted rate")).toBeLessThan(1);
  });

  it("records the gaps on request", async () => {
    await panel.button("Solve again with gaps").click();
    await expect.poll(labelOf("Primal and dual gaps")).toMatch(/Δp.*Δd/);
  });

  it("takes the recommendation back with one undo, and the first run and its analysis hold again", async () => {
    await editor.command("View: Focus First Editor Group");
    await editor.page.keyboard.press("ControlOrMeta+Z");
    await panel.status("Diverged").waitFor();
    await panel.tab("Stepsize").click();
    await panel.heading("α = 1 is too large").waitFor();

    await panel.button(/^Apply α/).click();
    await panel.status("Solved").waitFor();
    await editor.page.keyboard.press("ControlOrMeta+Z");
    await expect.poll(() => editor.text()).toMatch(/^ +alpha = 1$/m);
    await panel.status("Diverged").waitFor();
  });

  it("does not let a trial's verdict stand for the model", async () => {
    await panel.tab("Compare").click();
    await panel.field("Stepsize α").fill("0.1");
    await panel.button("Run").click();
    await panel.status("Solved (trial)").waitFor();
    await editor.statusItem.getByText("Solved (trial)").waitFor();
    await panel.tab("Stepsize").click();
    await panel.heading("α = 0.1 is within a proved bound").waitFor();
    await panel.root.getByText("For the trial with alpha = 0.1").waitFor();
    await panel.button("Solve").click();
    await panel.status("Diverged").waitFor();
    await panel.heading("α = 1 is too large").waitFor();
  });

  it("does not export a diverged run as a solution", async () => {
    await panel.export("Last iterate (diverged) as CSV", "three-block-last-iterate-diverged.csv");
  });

  it("applies the fix that the diagnostic offers", async () => {
    await panel.tab("Convergence").click();
    await panel.button(/alpha = auto/).click();
    await expect.poll(() => editor.text()).toMatch(/^ +alpha = auto/m);
    await panel.heading(/^Solved in/).waitFor();
  });

  it("hides a curve from its legend", async () => {
    const inked = async () => (await inspectChart(panel.chart("Residuals"), 1)).inked;
    expect(await inked()).toBeGreaterThan(10);
    await panel.button("Dual residual").press("Enter");
    await expect.poll(inked).toBe(0);
  });
});

describe("a long run", () => {
  it("draws live, keeps its zoom while it goes on, and can be cancelled", async () => {
    await panel.solve("slow.admm", "Solving…");
    const first = await panel.figure("Iterations");
    await expect.poll(() => panel.figure("Iterations")).toBeGreaterThan(Math.max(first, 10_000));
    expect((await inspectChart(panel.chart("Residuals"))).inked).toBeGreaterThan(100);
    // The objective is negative.
    expect((await inspectChart(panel.chart("Objective"), 2)).inked).toBeGreaterThan(100);

    await panel.chart("Residuals").press("+");
    await expect.poll(labelOf("Residuals")).toContain("Showing");
    const shown = /Showing .*?\./.exec(await labelOf("Residuals")())![0];
    await panel.button("Cancel").click();
    await panel.heading(/^Cancelled after/).waitFor();
    expect(await labelOf("Block steps")()).toContain(shown);
    await panel.chart("Residuals").press("0");
  });

  const span = async () =>
    /Showing (\S+) to (\S+)\./
      .exec(await labelOf("Residuals")())
      ?.slice(1)
      .map(Number);

  it("zooms and pans by keyboard", async () => {
    const last = await panel.figure("Iterations");
    const shares = async () => (await span())?.map((end) => Math.round((8 * end) / last));
    for (const [key, eighths] of [
      ["+", [2, 6]],
      ["ArrowRight", [3, 7]],
      ["Home", [0, 4]],
      ["-", undefined],
    ]) {
      await panel.chart("Residuals").press(key);
      await expect.poll(shares).toEqual(eighths);
    }
  });

  it("zooms and pans by mouse", async () => {
    const { mouse, keyboard } = editor.page;
    const { x, y, width, height } = (await panel.chart("Residuals").boundingBox())!;
    const drag = async (from, to) => {
      await mouse.move(x + from * width, y + height / 2);
      await mouse.down();
      await mouse.move(x + to * width, y + height / 2, { steps: 5 });
      await mouse.up();
    };
    await keyboard.down("Shift");
    await drag(0.4, 0.6);
    await keyboard.up("Shift");
    await expect.poll(span).toBeDefined();
    const [start] = (await span())!;
    await drag(0.8, 0.3);
    await expect.poll(async () => (await span())![0]).toBeGreaterThan(start);
    await panel.section("Residuals").getByRole("button", { name: "Reset zoom" }).click();
    await expect.poll(span).toBeUndefined();
  });

  it("goes on when the panel is closed", async () => {
    await panel.button("Solve").click();
    await panel.button("Cancel").waitFor();
    await editor.page.getByRole("tab", { name: "ADMM: slow.admm" }).click({ button: "middle" });
    await editor.page.locator("iframe.webview").waitFor({ state: "detached" });
    const iteration = async () =>
      Number(
        /iteration ([\d,]+)/.exec((await editor.statusItem.getAttribute("aria-label"))!)?.[1].replaceAll(",", "") ?? 0,
      );
    await expect.poll(iteration).toBeGreaterThan((await iteration()) + 10_000);
    await editor.command("ADMM: Cancel");
    await expect.poll(() => editor.statusItem.innerText()).toMatch(/cancelled/i);
  });
});

describe("Compare", () => {
  const runs = async () =>
    (await panel.rows("Runs")).map((cells) => cells.slice(0, 3).join(" ").replaceAll("\u00a0", " "));

  it("lays a run with other settings over the first, and leaves the model alone", async () => {
    await panel.solve("shrink.admm");
    await panel.tab("Compare").click();
    await panel.choose("Method", "gauss_seidel");
    await panel.field("Penalty ρ").fill("-2");
    await panel.button("Run").click();
    expect(await panel.root.getByRole("alert").innerText()).toContain("rho must be a positive number");

    await panel.field("Penalty ρ").fill("2");
    await panel.field("Stepsize α").fill("0.5");
    await panel.field("Stepsize α").press("Enter");
    await expect.poll(runs).toEqual(["2 gauss_seidel, ρ 2, α 0.5 Solved", "1 auto Solved"]);
    for (const series of [0, 1]) expect((await inspectChart(panel.chart("Runs"), series)).inked).toBeGreaterThan(10);
    expect(await editor.text()).not.toContain("options");
  });

  it("shows each run's objective, and marks the one that took the fewest iterations", async () => {
    const rows = await panel.rows("Runs");
    expect(await panel.columns("Runs")).toContain("Objective");
    // Half of 1² + 1² + 0.5², and 7 + 2.
    expect(rows.map((cells) => Number(cells[3]))).toEqual([expect.closeTo(10.125, 3), expect.closeTo(10.125, 3)]);
    const best = panel.root
      .getByRole("row")
      .filter({ has: panel.root.getByRole("img", { name: "fewest iterations" }) });
    expect(Number(await best.getByRole("cell").nth(4).innerText())).toBe(
      Math.min(...rows.map((cells) => Number(cells[4]))),
    );
    await editor.screenshot("compare");
  });

  it("keeps its forms through another view", async () => {
    await panel.field("Points").fill("21");
    await panel.tab("Convergence").click();
    await panel.tab("Compare").click();
    expect([await panel.field("Penalty ρ").inputValue(), await panel.field("Points").inputValue()]).toEqual([
      "2",
      "21",
    ]);
  });

  it("draws a LASSO path in one action", async () => {
    await panel.button("Sweep").click();
    await panel.root.getByText("21 of 21 values solved").click();
    const curves = panel.section("Path of x").getByRole("group", { name: "Curves shown" }).getByRole("button");
    expect(await curves.allInnerTexts()).toEqual(["x[1]", "x[2]", "x[3]"]);
    // At lambda = 100, x is zero and the objective is half of 8² + 3² + 0.5².
    const [[lambda, , objective]] = await panel.rows("Path of x");
    expect([Number(lambda), Number(objective)]).toEqual([100, expect.closeTo(36.625, 3)]);
  });

  it("sweeps a setting, with the method chosen above", async () => {
    await panel.choose("Param or setting", "rho");
    await panel.field("From").fill("1");
    await panel.field("To").fill("4");
    await panel.field("Points").fill("3");
    await panel.button("Sweep").click();
    await panel.section("Iterations against rho").getByText("3 of 3 values solved").waitFor();
    await panel.root.getByText("Set for this sweep only: method = gauss_seidel, alpha = 0.5").waitFor();
  });

  it("survives being hidden, and a reload of the window", async () => {
    const before = await runs();
    const tab = editor.page.getByRole("tab", { name: "ADMM: shrink.admm" });
    await tab.click();
    await editor.command("File: New Untitled Text File");
    await editor.page.locator("iframe.webview").waitFor({ state: "hidden" });
    await editor.command("View: Close Editor");
    await expect.poll(runs).toEqual(before);

    await editor.reload();
    await expect.poll(runs).toEqual(before);
    await panel.tab("Solution").click();
    const values = async () => (await panel.rows("Entries")).map(([, value]) => Number(value));
    await expect.poll(values).toEqual([expect.closeTo(7, 3), expect.closeTo(-2, 3), 0, 0]);
  });

  it("writes a run's settings into the model, and clears the earlier runs", async () => {
    await panel.tab("Compare").click();
    await panel.button("Write the settings of run 2 into the model").click();
    await expect.poll(() => editor.text()).toMatch(/method = gauss_seidel\s+rho = 2\s+alpha = 0.5/);
    await expect.poll(runs).toHaveLength(3);
    expect((await runs())[1]).toContain("(stale)");
    expect(await panel.button("Write the settings of run 2 into the model").isDisabled()).toBe(true);
    await panel.button("Clear the earlier runs").click();
    await expect.poll(runs).toEqual(["3 gauss_seidel, ρ 2, α 0.5 Solved"]);
  });
});
