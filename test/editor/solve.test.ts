import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, beforeEach, describe, expect, inject, onTestFinished, test } from "vitest";
import { cbf, MIXED_CBF, TWO_BLOCKS_SDPA } from "../formats/conic-samples";
import { installedFolder, writeFiles } from "./harness/session";
import { useEditor } from "./harness/use-editor";
import {
  ANSWER_SET_PROGRAM,
  CONFLICTING,
  CONFLICTING_MPS,
  ENDLESS,
  LONG_FACTORISATION,
  NEAREST,
  SMALL_LP,
} from "./models";

const LASSO = readFileSync("examples/lasso.admm", "utf8");
const DIABETES = `data patients = standardize(load("diabetes.csv", columns = 1:10))
data outcome = center(load("diabetes.csv", columns = "progression"))
var x[10]
var miss[442]
minimize sum_squares(miss) + 2000 * norm1(x)
subject to
  fit: patients * x + miss == outcome
`;
const LINK_AS_NAME = "[click](command:workbench.action.quit).admm";

const editor = useEditor({
  examples: false,
  files: {
    "lasso.admm": LASSO,
    "diabetes.admm": DIABETES,
    "diabetes.csv": readFileSync("test/editor/data/diabetes.csv"),
    "nearest.admm": NEAREST,
    "plans/conflict.admm": CONFLICTING,
    "plans/conflict.mps": CONFLICTING_MPS,
    "plans/packed.lp.gz": gzipSync(SMALL_LP),
    "birds.lp": ANSWER_SET_PROGRAM,
    "node_modules/ignored.admm": NEAREST,
    [LINK_AS_NAME]: NEAREST,
  },
});

const expectStatus = (text: string) => expect.poll(() => editor.statusItem.innerText()).toContain(`ADMM: ${text}`);
const messageOn = async (line: number) => (await editor.problems()).find((one) => one.line === line)?.message;

async function solve(file: string, status: string) {
  await editor.open(file);
  await editor.command("ADMM: Solve");
  await expectStatus(status);
}

/** How many pixels of the panel's first chart have a colour. Axes, grid and labels are grey. */
function colouredPixels() {
  return editor.panel
    .locator("canvas")
    .first()
    .evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, k) => k % 4 === 0 && data[k + 3] > 200 && Math.abs(red - data[k + 2]) > 80).length;
    });
}

beforeEach(async () => {
  if (await editor.statusItem.getByText("Solving").isVisible()) await editor.command("ADMM: Cancel");
  await editor.closeModels();
});

test("a LASSO on the diabetes table is solved and drawn, and two iterations leave its constraint violated", async () => {
  await solve("diabetes.admm", "Solved");
  await editor.panel.getByRole("status").getByText("Solved").first().waitFor();
  await expect.poll(colouredPixels).toBeGreaterThan(200);
  // scikit-learn's Lasso keeps seven of the ten.
  await expect.poll(() => editor.text()).toMatch(/var x\[10\].*→ 7 of 10 nonzero, values from \S+ to \d\S*$/m);
  expect(await editor.problems()).toEqual([]);
  await editor.screenshot("lasso-solved");

  await editor.append("\noptions\n  max_iterations = 2\n");
  await expectStatus("Solve");
  await editor.page.keyboard.press("ControlOrMeta+Enter");
  await expectStatus("Iteration limit");
  const line = DIABETES.split("\n").findIndex((text) => text.includes("fit:")) + 1;
  await expect
    .poll(() => editor.problems())
    .toContainEqual(expect.objectContaining({ severity: "error", code: "constraint-violated", line }));
  await editor.screenshot("lasso-violated");

  await editor.append("\n");
  await expect.poll(() => editor.problems()).toEqual([]);
});

test.each([
  ["the CodeLens", () => editor.page.locator(".codelens-decoration a").getByText(/^\s*Solve$/)],
  ["the title bar", () => editor.page.locator(".editor-actions").getByRole("button", { name: /^Solve/ })],
  ["the status bar", () => editor.statusItem.getByText("ADMM: Solve")],
])("Solve works from %s", async (_, control) => {
  await editor.open("nearest.admm");
  await control().click();
  await expectStatus("Solved");
});

test("Cancel in the notification ends a long factorisation, and the next solve works", async () => {
  await editor.open("nearest.admm");
  await editor.setText(LONG_FACTORISATION);
  await editor.command("ADMM: Solve");
  const notification = editor.notification(/Solving nearest\.admm: (Setting up|Factori)/);
  await notification.waitFor();
  await editor.screenshot("factorising");
  await notification.getByRole("button", { name: "Cancel" }).click();
  await expectStatus("Cancelled");
  // Had the factorisation run to its end, there would be a count of iterations.
  expect(await editor.statusItem.getAttribute("aria-label")).not.toMatch(/[1-9]\d* iteration/);

  await editor.command("View: Focus First Editor Group");
  await editor.setText(NEAREST);
  await editor.command("ADMM: Solve");
  await expectStatus("Solved");
});

test("a file's name stays text in a notification, and the title bar cancels", async () => {
  await editor.open(LINK_AS_NAME);
  await editor.setText(ENDLESS);
  await editor.command("ADMM: Solve");
  const message = editor.notification(/iteration \d/).locator(".notification-list-item-message");
  expect((await message.innerText()).replaceAll("\u2060", "")).toContain(LINK_AS_NAME);
  expect(await message.locator("a").count()).toBe(0);
  await editor.page.locator(".editor-actions").getByRole("button", { name: "Cancel" }).click();
  await expectStatus("Cancelled");
});

test("an MPS file's conflict shows on its own rows", async () => {
  await solve("plans/conflict.mps", "Infeasible");
  await expect.poll(() => messageOn(4)).toContain("demand");
  expect(await messageOn(5)).toContain("capacity");
  expect(await messageOn(6)).toBeUndefined();
  await editor.screenshot("mps-conflict");
});

test("a gzipped model opens read-only and solves", async () => {
  await editor.open("plans/packed.lp.gz");
  await editor.page.keyboard.type("x");
  await editor.page.locator(".monaco-editor-overlaymessage", { hasText: "read-only" }).waitFor();
  await editor.command("ADMM: Solve");
  await expectStatus("Solved");
  expect(await editor.text()).toBe(SMALL_LP);
  await editor.screenshot("gzipped");
});

test("Solve All solves every model and nothing else, and the output channel lists them", async () => {
  await editor.command("ADMM: Solve All in Workspace");
  await editor.notification("Solved 5 of 7 models.").getByRole("button", { name: "Show Problems" }).click();
  await editor.page.locator(".markers-panel").getByText("conflict.admm").first().waitFor();
  await editor.screenshot("solve-all");
  await editor.command("ADMM: Show Output");
  await editor.page.locator(".output-view .view-lines", { hasText: /Solved:\sobjective\s11,/ }).waitFor();
});

test("New Model from Example brings the data along and overwrites nothing", async () => {
  const create = async (title: string, name: string) => {
    await editor.command("ADMM: New Model from Example");
    await editor.page.getByPlaceholder("Choose an example").fill(title);
    await editor.pick(title);
    await editor.focused(name);
  };
  await create(LASSO.slice("# ".length, LASSO.indexOf("\n")), "lasso-2.admm");
  expect(readFileSync(editor.path("lasso-2.admm"), "utf8")).toBe(LASSO);

  const examples = join(installedFolder(inject("extensions")), "examples");
  const model = '# With a table\nvar x[2]\nminimize sum_squares(x - load("tables/b.csv"))\n';
  writeFiles(examples, { "table.admm": model, "tables/b.csv": "1\n2\n" });
  onTestFinished(() => rmSync(join(examples, "table.admm")));
  await create("With a table", "table.admm");
  await editor.command("ADMM: Solve");
  await expectStatus("Solved");

  editor.write({ "tables/b.csv": "my own data" });
  await create("With a table", "table/table.admm");
  expect(readFileSync(editor.path("tables/b.csv"), "utf8")).toBe("my own data");
  expect(readFileSync(editor.path("table/tables/b.csv"), "utf8")).toBe("1\n2\n");
});

test("the walkthrough shows each of its pages, and opens the first model with its table", async () => {
  await editor.command("Welcome: Open Walkthrough...");
  await editor.page.getByPlaceholder("Select a walkthrough").fill("ADMM");
  await editor.pick("Get Started with ADMM Workbench");
  for (const page of readdirSync("extension/media/walkthrough")) {
    await editor.page.locator(`.getting-started-step[data-step-id$="#${page.replace(".md", "")}"] .step-title`).click();
    const heading = /^# (.*)/.exec(readFileSync(`extension/media/walkthrough/${page}`, "utf8"))![1];
    const media = editor.page.frameLocator(".getting-started-media iframe").frameLocator("#active-frame");
    await media.getByRole("heading", { name: heading }).waitFor();
  }
  await editor.page.locator('.getting-started-step[data-step-id$="#data"] .step-title').click();
  await editor.screenshot("walkthrough");
  await editor.page.getByRole("button", { name: "Open the First Model" }).click();
  await editor.focused("first-order.admm");
  await editor.command("ADMM: Solve");
  await expectStatus("Solved");
});

describe("other formats", () => {
  const CONFLICTING_CBF = cbf(
    "# |x| <= 1 and x >= 2; VER; 1; OBJSENSE; MIN; VAR; 1 1; F 1; CON; 4 3; L+ 1; Q 2; L+ 1; " +
      "ACOORD; 3; 0 0 1; 2 0 1; 3 0 1; BCOORD; 3; 0 9; 1 1; 3 -2",
  );
  const fixture = (name: string) => readFileSync(`test/formats/fixtures/${name}`);

  beforeAll(async () => {
    // Their conflicts would fill the Problems view, which holds only the rows in sight.
    await editor.closeAll();
    rmSync(editor.path("plans"), { recursive: true });
    editor.write({
      "typo.cbf": MIXED_CBF.replace("L- 1", "LE 1"),
      "conflict.cbf": CONFLICTING_CBF,
      "blocks.dat-s.gz": gzipSync(TWO_BLOCKS_SDPA),
      "cities.lp": Buffer.from("Maximize\n 2 Köln + Zürich\nSubject To\n c: Köln + Zürich <= 3\nEnd\n", "latin1"),
      "plants.parquet": fixture("plants-zstd.parquet"),
      "grey.png": fixture("grey.png"),
      "grey.jpg": fixture("grey.jpg"),
      "formats.admm": `data plants = table("plants.parquet", key = "plant")
var x
minimize sum_squares(x - plants.capacity) + sum_squares(x - load("grey.png")) + sum_squares(x - load("grey.jpg"))`,
    });
  });

  test("a CBF file's mistake shows as soon as it is opened", async () => {
    await editor.open("typo.cbf");
    await expect.poll(() => messageOn(17)).toContain("not a cone");
  });

  test("a CBF file's conflict shows on its own cones", async () => {
    await solve("conflict.cbf", "Infeasible");
    await expect.poll(() => messageOn(12)).toContain("cone{3}");
    expect(await messageOn(11)).toBeUndefined();
    await editor.screenshot("cbf-conflict");
  });

  test("a gzipped SDPA file opens as text and solves", async () => {
    await solve("blocks.dat-s.gz", "Solved");
    await editor.panel.getByText("4.333").first().waitFor();
    await editor.screenshot("sdpa-solved");
  });

  test("a Windows-1252 LP file solves under its own names", async () => {
    await solve("cities.lp", "Solved");
    await expect
      .poll(async () => (await editor.problems()).map(({ message }) => message).join())
      .toMatch(/Windows-1252.*Köln/);
    await editor.screenshot("windows-1252");
  });

  test("the installed extension reads Parquet, PNG and JPEG", () => solve("formats.admm", "Solved"));
});
