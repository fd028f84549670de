import { describe, expect, it } from "vitest";
import { Panel } from "./harness/panel";
import { useEditor } from "./harness/use-editor";

const traders = (goods) => `var x{k in 1:5}[${goods}] in [-1, 1]
minimize sum{k in 1:5}(sum_squares((0.3 + rand(${goods}, seed = k)) .* x{k} - randn(${goods}, seed = k)))
subject to
  sum{k in 1:5}(x{k}) == 0
options
  method = gauss_seidel
  time_limit = 3600
`;

const editor = useEditor({
  files: {
    // Stable near the solution up to alpha = 2, but from this start only up to about 0.377.
    "kinked.admm": `var u
var v
var w
minimize 0.1 * (abs(u) + abs(v) + abs(w))
subject to
  link: [1, 1, 1] * u + [1, 1, 2] * v + [1, 2, 2] * w == [0, -10, -10]
options
  method = gauss_seidel
  rho = 1
  alpha = 1
  time_limit = 3600
`,
    // Large enough for its analysis to be seen under way.
    "traders.admm": traders(6000),
    "few-traders.admm": traders(4),
  },
});
const panel = new Panel(editor);
const map = () => panel.section("Iterations over ρ and α");
const eigenvalues = () => panel.section("Eigenvalues");
const underWay = () => panel.root.getByText("Still analyzing");

async function analyze(model) {
  await editor.open(model);
  await editor.command("ADMM: Analyze Convergence");
  await panel.heading(model).waitFor();
}

describe("the pictures of the Stepsize view", () => {
  it("come with a verdict from the model's own start", async () => {
    await analyze("kinked.admm");
    await panel.heading("α = 1 is too large").waitFor();
    await eigenvalues().getByRole("slider").waitFor();
    await underWay().waitFor({ state: "detached" });
    const bounds = await panel.section("Bounds on α").getByRole("listitem").allInnerTexts();
    expect(bounds[4]).toMatch(/^From start\s+0\.3[67]\d*\s+estimated/);
    expect(await map().locator(".cell-solved").count()).toBeGreaterThan(20);
    expect(await map().locator(".cell-unstable").count()).toBeGreaterThan(5);
  });

  it("show an eigenvalue leave the circle as the slider passes the stability bound", async () => {
    const picture = () => eigenvalues().getByRole("img").getAttribute("aria-label");
    expect(await picture()).toMatch(/ 0 outside/);
    await eigenvalues().getByRole("slider").press("End");
    await expect.poll(picture).toMatch(/ [1-9] outside/);
    await eigenvalues().getByText("outside the circle;").waitFor();
  });

  it.each(["dark", "light"])("have no serious fault of accessibility in the %s theme", async (theme) => {
    await editor.theme(theme);
    await map().evaluate((section) => section.scrollIntoView());
    expect(await panel.seriousFaults()).toEqual([]);
    await editor.screenshot(`stepsize-map-${theme}`);
    await eigenvalues().evaluate((section) => section.scrollIntoView());
    await panel.root.getByText(theme === "dark" ? "Whole circle" : "Close up").click();
    await editor.screenshot(`stepsize-eigenvalues-${theme}`);
  });

  it("read out a run by the arrow keys, and solve with the point that is clicked, leaving the model alone", async () => {
    await map().getByRole("application").press("ArrowUp");
    const reading = await map()
      .getByText(/^ρ = 1, α = /)
      .innerText();
    const [, iterations] = /solved the model in (\d+) iterations/.exec(reading)!;
    const box = (await map().locator("circle.mark").boundingBox())!;
    await editor.page.mouse.click(box.x + box.width / 2, box.y + box.height / 2);
    await panel.status("Solved (trial)").waitFor();
    await panel.heading(new RegExp(`^Solved in ${iterations} iterations`)).waitFor();
    expect(await editor.text()).toMatch(/^ +alpha = 1$/m);
  });
});

it("gives a verdict and a map while the analysis is under way", async () => {
  await analyze("traders.admm");
  await panel.root
    .locator("main:has(.cell-solved)", { has: underWay(), hasText: "solves the model from its start" })
    .waitFor();
  await editor.screenshot("stepsize-under-way");
  await editor.shortcut("admm.cancel");
});

it("applies rho and alpha as one edit", async () => {
  await analyze("few-traders.admm");
  await panel.heading("Constants of the proof").waitFor();
  await underWay().waitFor({ state: "detached" });
  const before = await editor.text();
  await panel.button(/^Apply ρ = .*, α = /).click();
  await panel.status("Solved").waitFor();
  expect(await editor.text()).toMatch(/^ +rho = [\d.]+\n +alpha = [\d.]+$/m);
  await editor.page.keyboard.press("ControlOrMeta+Z");
  await expect.poll(() => editor.text()).toBe(before);
});
