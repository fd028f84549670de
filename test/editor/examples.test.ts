// The tutorial and the examples on tables and pictures, each from an empty workspace to its answer.
// The expected values are those of test/named-examples.test.ts, which come from other solvers.
import { decode } from "fast-png";
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { inspectChart, Panel } from "./harness/panel";
import { useEditor } from "./harness/use-editor";

const TUTORIAL = readFileSync("docs/tutorial.md", "utf8");
const block = (language) => new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "ms").exec(TUTORIAL)![1];
const MARKUP = "<img src=x>";

const editor = useEditor({
  examples: false,
  files: {
    "own/data/plants.csv": block("csv"),
    "own/order.admm": "",
    "odd/sizes.csv": `name,"${MARKUP}",=1+1\n__proto__,1,2\n"a, ""b""",3,4\n`,
    "odd/odd.admm": `data T = table("sizes.csv", key = "name")
var X[rows(T), cols(T)]
let totals = sum(X, dims = 1)
minimize sum_squares(X - T)
`,
  },
});
const panel = new Panel(editor);
const near = (...values) => values.map((value) => expect.closeTo(value, 2));
const summaryOf = (chart) => panel.chart(chart).getAttribute("aria-label");

async function solveExample(title, name, status = "Solved") {
  await editor.newFromExample(title, name);
  await panel.solve(name, status);
}

const resize = (height = 740, width = 1200) => editor.page.setViewportSize({ width, height });

/** Takes a picture for the manual in a window of this size, once the panel's charts have followed it. */
async function picture(name, height, width = 1200) {
  await resize(height, width);
  await editor.page.waitForFunction(
    (least) => document.querySelector("iframe.webview")!.clientHeight > least,
    height - 120,
  );
  await panel.root.locator("body").evaluate(async () => {
    for (let frames = 0; frames < 3; frames++) await new Promise(requestAnimationFrame);
  });
  await editor.screenshot(name, "editors");
  await resize();
}

beforeAll(async () => {
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await resize();
});

describe("the tutorial", () => {
  it("goes from a CSV to an answer by name", async () => {
    await editor.open("own/order.admm");
    await editor.setText(block("admm"));
    await editor.page.keyboard.press("ControlOrMeta+Enter");
    await panel.status("Solved").waitFor();
    await panel.tab("Solution").click();
    // Filled from the cheapest plant up. Lyon's cost of 36 is the price of the last unit.
    expect(await panel.figure("Objective")).toBeCloseTo(140 * 29 + 120 * 31.5 + 140 * 36, 1);
    await expect
      .poll(() => panel.numbers("Entries"))
      .toEqual({
        "made[Porto]": near(120),
        "made[Lyon]": near(140),
        "made[Gdańsk]": near(140),
        "made[Turin]": near(0, 38.5 - 36),
      });
    expect(await summaryOf("made")).toBe("Bars of made: Porto 120; Lyon 140; Gdańsk 140; Turin 0.");
    expect((await inspectChart(panel.chart("made"))).inked).toBeGreaterThan(5000);
    await editor.screenshot("tutorial-answer", "editors");

    await panel.button("Constraints").click();
    await expect
      .poll(() => panel.numbers("Rows"))
      .toMatchObject({ "capacity[Gdańsk]": near(29 - 36), delivery: near(36) });
    await panel.button("Variables").click();
  });

  it("settles a conflict", async () => {
    await editor.open("own/order.admm");
    await editor.setText(block("admm").replace("400", "600"));
    await editor.page.keyboard.press("ControlOrMeta+Enter");
    await panel.button("Find the least relaxation").click();
    await panel.root.getByText("Lower order from 600 to 520. line 1").waitFor();
    await editor.page.locator(".codelens-decoration", { hasText: "Infeasible" }).waitFor();
    await editor.screenshot("tutorial-conflict", "editors");
    await panel.button("Make this edit and solve").click();
    await panel.status("Solved").waitFor();
    expect(await editor.text()).toMatch(/^param order = 520$/m);
  });

  it("finds a stepsize", async () => {
    await solveExample("Three blocks that diverge", "three-block.admm", "Diverged");
    expect(readFileSync(editor.path("three-block.admm"), "utf8")).toContain(block("text"));
    await panel.tab("Convergence").click();
    await panel.button("Find a safe stepsize").click();
    await panel.section("Bounds on α").getByText("0.3667").first().waitFor();
    await panel.root.getByText("Still analyzing").waitFor({ state: "detached" });
    await picture("tutorial-stepsize", 1240, 1500);
    await panel
      .button(/^Apply /)
      .first()
      .click();
    await panel.status("Solved").waitFor();
  });
});

it("a regression with text columns and gaps gets its lambda by cross-validation, and its coefficients by name", async () => {
  await solveExample("Regression on a table", "rents.admm");
  await panel.tab("Solution").click();
  await expect
    .poll(() => panel.numbers("Entries"))
    .toMatchObject({ "w[area]": near(240.784), "w[district=Orchard]": near(-68.2645) });
  expect(await panel.figure("test_error")).toBeCloseTo(62.7486, 2);
  await editor.screenshot("rents-coefficients");

  await panel.tab("Compare").click();
  await panel.fill({ From: "100", To: "0.1", Points: "10" });
  await panel.choose("Average over", "fold");
  await panel.choose("Mark the least", "test_error");
  await panel.button("Sweep").click();
  await panel.heading("test_error is least at lambda = 1").waitFor();
  await panel.root.getByText("There it is 71.567 ± 4.8.").waitFor();
  expect(await summaryOf("test_error against lambda")).toContain("Mean and standard error over 5 values of fold");
  await picture("tutorial-sweep", 980);
  expect(await panel.seriousFaults()).toEqual([]);

  await panel.button("Use lambda = 1 and solve").click();
  await expect.poll(() => editor.text()).toMatch(/^param lambda = 1$/m);
  await panel.status("Solved").waitFor();
  await expect.poll(() => summaryOf("w")).toMatch(/^Bars of w: area 2\d\d.*; district=Orchard -/);
  expect(await panel.export("Solution as CSV", "rents-solution.csv")).toMatch(/^variable,w,.*district=Orchard/m);
});

it("an efficient frontier is drawn as gain against risk, and a point of it gives weights by ticker", async () => {
  await solveExample("An efficient frontier", "frontier.admm");
  await panel.tab("Compare").click();
  await panel.fill({ From: "1", To: "0.01", Points: "15" });
  await panel.button("Sweep").click();
  await panel.choose("Against", "risk");
  await panel.root.getByText("15 of 15 values solved").click();
  const points = await panel.numbers("gain against risk");
  expect([points["1"].slice(0, 2), points["0.01"].slice(0, 2)]).toEqual([
    near(0.08316, 0.50895),
    near(0.3745, 2.35696),
  ]);
  expect((await inspectChart(panel.chart("gain against risk"))).inked).toBeGreaterThan(300);
  await panel.chart("gain against risk").hover();
  await editor.screenshot("frontier");

  await panel.button("Write aversion = 0.01 into the model").click();
  await expect.poll(async () => (await panel.numbers("Entries"))["weight[JADE]"]).toEqual(near(0.35));
});

it("a supply plan gives flows and shadow prices by name, and its conflict names the plant", async () => {
  await solveExample("A supply plan", "supply-plan.admm");
  await panel.tab("Solution").click();
  await panel.field("Filter Entries").fill("lyon,paris");
  await expect.poll(() => panel.numbers("Entries")).toEqual({ "flow[Lyon, Paris]": near(95) });
  await editor.screenshot("supply-flows");
  await panel.button("Outputs").click();
  await expect.poll(() => summaryOf("made")).toBe("Bars of made: Porto 75; Lyon 150; Gdańsk 140; Turin 75.");
  await panel.button("Constraints").click();
  await expect
    .poll(() => panel.numbers("Rows"))
    .toMatchObject({ "capacity[Gdańsk]": near(-2.7), "capacity[Lyon]": near(-1.28) });
  await editor.screenshot("supply-prices");
  await panel.button("Variables").click();

  await editor.open("supply-plan.admm");
  await editor.setText(readFileSync(editor.path("supply-plan.admm"), "utf8").replace("= 75", "= 130"));
  await editor.page.keyboard.press("ControlOrMeta+Enter");
  await panel.root
    .getByRole("list", { name: "Members of the conflict" })
    .getByText("capacity[Turin]")
    .first()
    .waitFor();
});

it("a damaged picture is restored, shown beside its data, and saved with every pixel", async () => {
  await solveExample("Restore a picture", "restore-picture.admm");
  await panel.tab("Solution").click();
  const [damaged, restored] = ["damaged.png", "U"].map((name) =>
    panel.root.getByRole("img", { name: `${name}, in grey` }),
  );
  const scratchOf = (canvas) => canvas.evaluate((element) => element.getContext("2d").getImageData(4, 6, 1, 1).data[0]);
  // The longest scratch passes there, in a sky that was drawn at the level 205.
  await expect.poll(async () => Math.abs((await scratchOf(restored)) - 205)).toBeLessThan(13);
  expect(Math.abs((await scratchOf(damaged)) - 205)).toBeGreaterThan(40);
  const [left, right] = [(await damaged.boundingBox())!, (await restored.boundingBox())!];
  expect([left.y === right.y, left.x + left.width <= right.x, right.width >= 64]).toEqual([true, true, true]);
  expect(await panel.seriousFaults()).toEqual([]);
  await editor.screenshot("picture");

  await panel.section("U").getByRole("button", { name: "Save as PNG" }).click();
  expect(decode(await editor.saveAs("restore-picture-u.png"))).toMatchObject({ width: 64, height: 48 });
});

it("labels stay text in tables, on a heat map and in an export", async () => {
  await panel.solve("odd/odd.admm");
  await panel.tab("Solution").click();
  await expect
    .poll(() => panel.numbers("Entries"))
    .toMatchObject({ [`X[__proto__, ${MARKUP}]`]: near(1), 'X[a, "b", =1+1]': near(4) });
  const { width, height } = (await panel.chart("X").boundingBox())!;
  await panel.chart("X").hover({ position: { x: 0.4 * width, y: 0.2 * height } });
  await panel.root.getByText(`[__proto__, ${MARKUP}]: 1`).waitFor();
  await editor.screenshot("labelled-heat-map");
  expect(await panel.root.locator("img").count()).toBe(0);
  // A spreadsheet would take a cell that starts with = for a formula.
  expect(await panel.export("Solution as CSV", "odd-solution.csv", "odd/odd-solution.csv")).toContain("'=1+1");
});
