import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { decode } from "fast-png";
import { describe, expect, it } from "vitest";
import { bundleCommandLine } from "../cli/bundle";
import { inspectChart, Panel } from "./harness/panel";
import { useEditor } from "./harness/use-editor";
import { CONFLICTING_MPS, SMALL_LP } from "./models";

const MARKUP = "<img/src=x>";

const editor = useEditor({
  files: {
    "long.admm": `var x[100000]
var t{k in 1:10000}
minimize sum_squares(x - (1:100000)) + sum{k in 1:10000}((t{k} - k)^2)
subject to
  cap: x <= 99998
`,
    // The singular values 6 and 0 shrink by 1, which leaves 5/6 of M.
    "matrix.admm": `data M = [2, 2, 2; 2, 2, 2; 2, 2, 2]
var L[3, 3]
minimize 0.5 * sum_squares(L - M) + nuclear_norm(L)
`,
    "wide.admm": `var spare_capacity_in_tonnes
var shipments_by_depot[8, 8]
minimize (spare_capacity_in_tonnes - 1234.5678)^2 + sum_squares(shipments_by_depot - 2)
`,
    "conflict.admm": `var a
var b
subject to
  harmless: a <= 100
  enough: a + b >= 5
  scarce: a + b <= 3
`,
    "plan.mps": CONFLICTING_MPS,
    "profit.lp": SMALL_LP,
    "names.mps": `NAME names
ROWS
 N cost
 G __proto__
COLUMNS
 ${MARKUP} cost 2 __proto__ 1
RHS
 rhs __proto__ 3
ENDATA
`,
  },
});
const panel = new Panel(editor);
const numbers = ([name, ...cells]) => [name, ...cells.map(Number)];
const firstRow = (section) => async () => numbers((await panel.rows(section))[0] ?? []);
/** The cells whose text is cut short or lies outside the panel. */
const cutCells = () =>
  panel.root
    .locator("[role=gridcell], td")
    .evaluateAll((cells) =>
      cells
        .filter((cell) => cell.scrollWidth > cell.clientWidth || cell.getBoundingClientRect().right > innerWidth)
        .map((cell) => cell.textContent),
    );

describe("Solution", () => {
  it("holds one page of 100,000 entries, and reaches the last by keyboard", async () => {
    await panel.solve("long.admm");
    await panel.tab("Solution").click();
    await expect
      .poll(async () => (await panel.rows("Blocks")).map((row) => row.slice(0, 2)))
      .toEqual([
        ["x", "100,000"],
        ["t{…}", "10,000"],
      ]);
    await panel.root.getByText("Zoom in for all of them").waitFor();
    expect((await inspectChart(panel.chart("x"))).inked).toBeGreaterThan(1000);

    await panel.root.getByRole("grid", { name: "Entries" }).press("End");
    await expect.poll(async () => (await panel.rows("Entries")).at(-1)?.[0]).toBe("x[100000]");
    expect((await panel.rows("Entries")).length).toBeLessThanOrEqual(200);
  });

  it("filters and sorts a family of 10,000 blocks", async () => {
    const blocks = panel.root.getByRole("grid", { name: "Blocks" });
    await blocks.press("ArrowDown");
    await blocks.press("Enter");
    await expect.poll(() => panel.revealedLine()).toBe(2);
    await panel.button("Value").click();
    await expect.poll(firstRow("Entries")).toEqual(["t{10000}", expect.closeTo(10_000, 0)]);
    await panel.field("Filter Entries").fill("{777}");
    await expect.poll(firstRow("Entries")).toEqual(["t{777}", expect.closeTo(777, 1)]);
  });

  it("gives each constraint row's slack and dual, and reveals its line", async () => {
    await panel.button("Constraints").click();
    await panel.button("Dual").click();
    // The slope of (c − 100000)² at the cap c = 99998.
    await expect.poll(firstRow("Rows")).toEqual(["cap[100000]", NaN, expect.closeTo(-4, 0)]);
    expect((await panel.rows("Rows"))[0][1]).toBe("binding");
    await panel.root.getByText("cap[100000]").click();
    await expect.poll(() => panel.revealedLine()).toBe(5);
  });

  it("shows a conflict as one, without the values of a last iterate", async () => {
    await panel.solve("conflict.admm", "Infeasible");
    await panel.heading("These 2 requirements conflict").waitFor();
    expect(await panel.root.getByRole("grid").count()).toBe(0);
    await panel.button("scarce").click();
    await expect.poll(() => panel.revealedLine()).toBe(6);
    expect(await panel.seriousFaults()).toEqual([]);
  });

  it("finds the least relaxation, makes its edit, and takes that back with one undo", async () => {
    await panel.button("Find the least relaxation").click();
    await panel.heading("The least relaxation moves 1 limit").waitFor();
    expect(await panel.seriousFaults()).toEqual([]);
    await editor.screenshot("relaxation");
    await panel.button("Make this edit and solve").click();
    await panel.status("Solved").waitFor();
    // The two limits are 2 apart, and either may move.
    const [least, most] = [/enough: a \+ b >= ([\d.]+)/, /scarce: a \+ b <= ([\d.]+)/].map(
      (limit) => async () => Number(limit.exec(await editor.text())![1]),
    );
    expect(5 - (await least()) + ((await most()) - 3)).toBeCloseTo(2, 4);
    await editor.page.keyboard.press("ControlOrMeta+Z");
    await panel.status("Infeasible").waitFor();
    await panel.button("Make this edit and solve").waitFor();
  });

  it("relaxes an MPS file by command, before it has been solved", async () => {
    await editor.open("plan.mps");
    await editor.command("ADMM: Find the Least Relaxation");
    await panel.heading("plan.mps").waitFor();
    await panel.button("Make this edit and solve").click();
    await panel.status("Solved").waitFor();
    expect(await editor.text()).toMatch(/rhs demand (8 capacity 8|10 capacity 10)$/m);
  });

  it("marks the bound that an entry rests on, with its reduced cost", async () => {
    await panel.solve("profit.lp");
    await panel.button("Variables").click();
    // One more unit of x takes the place of one of y, and so earns 3 − 2.
    await expect
      .poll(() => panel.rows("Entries"))
      .toEqual([
        ["x", "3", "at upper", "1"],
        ["y", "1", "", ""],
      ]);
    await panel.button("Constraints").click();
    await expect.poll(() => panel.rows("Rows")).toEqual([["hours", "binding", "2"]]);
    expect(await panel.figure("Binding")).toBe(1);
  });

  it("keeps names as text", async () => {
    await panel.solve("names.mps");
    await expect.poll(firstRow("Rows")).toEqual(["__proto__", NaN, expect.closeTo(2, 4)]);
    await panel.button("Variables").click();
    await expect.poll(firstRow("Entries")).toEqual([MARKUP, expect.closeTo(3, 4)]);
    expect(await panel.root.locator("img").count()).toBe(0);
  });

  it("draws a matrix as a heat map, with its rank", async () => {
    await panel.solve("matrix.admm");
    await panel.section("L").getByText("3 × 3, rank 1, 9 nonzero (100%)").waitFor();
    expect((await inspectChart(panel.chart("L"), 1)).inked).toBeGreaterThan(10_000);
    await panel.chart("L").hover();
    await panel
      .section("L")
      .getByText(/^\[2, 2\]: 1\.666/)
      .waitFor();
  });

  it("saves a heat map with its colour scale", async () => {
    await panel.section("L").getByRole("button", { name: "Save as PNG" }).click();
    const { data, width, channels } = decode(await editor.saveAs("matrix-l.png"));
    // No entry is negative, so only the scale can be blue.
    const blue = data.filter(
      (red, k) => k % channels === 0 && (k / channels) % width > 0.85 * width && data[k + 2] > red + 80,
    );
    expect(blue.length).toBeGreaterThan(1000);
    await editor.screenshot("heat-map");
  });

  it("finds an entry however its index is spaced, and keeps the filter and the variable through other views", async () => {
    await panel.solve("wide.admm");
    await panel.section("Blocks").getByText("shipments_by_depot").click();
    await panel.field("Filter Entries").fill("[7,7]");
    await expect.poll(firstRow("Entries")).toEqual(["shipments_by_depot[7, 7]", expect.closeTo(2, 4)]);
    await panel.tab("Convergence").click();
    await panel.tab("Solution").click();
    await expect.poll(firstRow("Entries")).toEqual(["shipments_by_depot[7, 7]", expect.closeTo(2, 4)]);
    expect(await cutCells()).toEqual([]);
  });
});

describe("exports", () => {
  it("writes the solution as the command line does, and the history", async () => {
    await panel.solve("lasso.admm");
    execFileSync(process.execPath, [
      await bundleCommandLine(editor.path("..")),
      "solve",
      editor.path("lasso.admm"),
      "--out",
      editor.path("cli.csv"),
    ]);
    // Processes that differ in their use of fused multiply-add differ in the last bits.
    const cells = (text, read) => text.split(/([,\n])/).map((cell) => (/^-?\d/.test(cell) ? read(Number(cell)) : cell));
    const fromCommandLine = cells(readFileSync(editor.path("cli.csv"), "utf8"), (value) => expect.closeTo(value, 10));
    expect(cells(await panel.export("Solution as CSV", "lasso-solution.csv"), Number)).toEqual(fromCommandLine);
    expect(JSON.parse(await panel.export("Solution as JSON", "lasso-solution.json")).variables.x).toHaveLength(40);
    expect(await panel.export("History as CSV", "lasso-history.csv")).toContain("Primal residual");
    expect(JSON.parse(await panel.export("History as JSON", "lasso-history.json")).curves[0].group).toBe("primal");
  });

  it("creates the folder that the dialog offered to create", async () => {
    expect(await panel.export("Solution as CSV", "lasso-solution.csv", "new/answer.csv")).toContain("variable,x,40");
  });

  it("saves a chart as a PNG", async () => {
    await panel.tab("Convergence").click();
    await panel.section("Residuals").getByRole("button", { name: "Save as PNG" }).click();
    const png = await editor.saveAs("lasso-residuals.png");
    expect([png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(["PNG", 1600, 900]);
  });
});

describe("every view", () => {
  const CHARTS = { Convergence: "Residuals", Stepsize: "Rate against stepsize", Solution: "x", Compare: "Runs" };

  it("is reached by the arrow keys", async () => {
    await panel.tab("Convergence").focus();
    for (const view of ["Stepsize", "Solution", "Compare", "Convergence"]) {
      await editor.page.keyboard.press("ArrowRight");
      await panel.chart(CHARTS[view]).waitFor();
      expect(await panel.root.locator(":focus").innerText()).toBe(view);
    }
  });

  it.each([
    ["dark", false],
    ["high-contrast-light", true],
    ["high-contrast", false],
    ["light", true],
  ])("follows the %s theme, and has no serious fault of accessibility", async (theme, isLight) => {
    await editor.theme(theme);
    const chartIsLight = async () => (await inspectChart(panel.root.locator("canvas").first())).background > 128;
    await expect.poll(chartIsLight).toBe(isLight);
    for (const [view, chart] of Object.entries(CHARTS)) {
      await panel.tab(view).click();
      await panel.chart(chart).waitFor();
      expect(await panel.seriousFaults(), view).toEqual([]);
      await editor.screenshot(`panel-${view.toLowerCase()}-${theme}`);
    }
  });

  it("fits a narrow column", async () => {
    await editor.page.setViewportSize({ width: 940, height: 900 });
    await expect.poll(() => panel.root.locator("body").evaluate(() => innerWidth)).toBeLessThan(330);
    for (const [view, chart] of Object.entries(CHARTS)) {
      await panel.tab(view).click();
      await panel.chart(chart).waitFor();
      const overflows = () =>
        panel.root.locator("header, main").evaluateAll((parts) => parts.map((part) => part.scrollWidth - innerWidth));
      await expect.poll(async () => Math.max(...(await overflows())), { message: view }).toBeLessThanOrEqual(0);
      await editor.screenshot(`panel-${view.toLowerCase()}-narrow`);
      await expect.poll(cutCells, { message: view }).toEqual([]);
    }
    expect(await panel.columns("Runs")).toContain("Objective");
  });
});
