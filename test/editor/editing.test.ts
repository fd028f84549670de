import { beforeEach, expect, test } from "vitest";
import { useEditor } from "./harness/use-editor";
import { CONFLICTING_MPS, NEAREST, SMALL_LP } from "./models";

const MARKUP = "<b>bold</b> [run](command:workbench.action.quit) **strong** http://localhost/ ![](x.png) $(bug)";
const ODD_LABEL = "<b>b</b> [a](http://x) |";
const HEAD = 'data plants = table("plants.csv", key = "plant")\nvar made[rows(plants)] >= 0\n';
const PLAN = `${HEAD}let spread = norm2(made[plants.kind != "old" and not plants.data > 3])
minimize plants."unit cost"' * made + 2 * spread
subject to
  total: sum(made) >= 10
`;

const editor = useEditor({
  examples: false,
  files: {
    "nearest.admm": NEAREST,
    "markup.admm": `var __proto__ >= 1 # ${MARKUP}\nminimize __proto__\n`,
    "colours.admm":
      'data λ2 = load("a#b.csv") # var\nvar start2[2] psd\nsubject to\n  cap{k in 1:2}: 1.5e3 .* λ2 <= inf\n',
    "plan.mps": `* comment\n${CONFLICTING_MPS}`,
    "profit.lp": SMALL_LP,
    "plants.csv": `plant,kind,unit cost,data\nPorto,old,1.5,1\nŁódź,new,2,2\n${ODD_LABEL},new,4,3\n`,
    "plan.admm": PLAN,
    "tables/people.csv": "age,body mass\n1,2\n3,4\n",
  },
});
beforeEach(() => editor.closeModels());

/** The colour of each stretch of text that has one colour. */
async function colours() {
  const stretches = await editor.textEditor
    .locator(".view-line > span > span")
    .evaluateAll((spans) =>
      spans.map((span) => [span.textContent!.replaceAll("\u00a0", " ").trim(), getComputedStyle(span).color]),
    );
  return Object.fromEntries(stretches);
}

/** Of the theme Light Modern. */
const [COMMENT, CONTROL, STORAGE, STRING, NUMBER, LABEL, FUNCTION, VARIABLE] = [
  ...["0, 128, 0", "175, 0, 219", "0, 0, 255", "163, 21, 21"],
  ...["9, 134, 88", "38, 127, 153", "121, 94, 38", "0, 16, 128"],
].map((colour) => `rgb(${colour})`);

test.each([
  ["colours.admm", { "# var": COMMENT, '"a#b.csv"': STRING, load: FUNCTION, psd: STORAGE, start2: VARIABLE }],
  ["colours.admm", { "subject to": CONTROL, cap: LABEL, "1.5e3": NUMBER, λ2: VARIABLE, inf: STORAGE }],
  ["plan.mps", { "* comment": COMMENT, COLUMNS: CONTROL, RHS: CONTROL, G: STORAGE, demand: LABEL, 100: NUMBER }],
  ["profit.lp", { "Subject To": CONTROL, End: CONTROL, hours: LABEL, 4: NUMBER, y: VARIABLE }],
])("%s is highlighted (%#)", async (file, expected) => {
  await editor.open(file);
  await expect.poll(colours).toMatchObject(expected);
});

test("a typing mistake shows in Problems, and its quick fix mends it", async () => {
  await editor.open("nearest.admm");
  await editor.setText(NEAREST.replace("sum_squares", "sum_sqares"));
  await expect.poll(() => editor.problems()).toMatchObject([{ severity: "error", line: 2, column: 10 }]);
  await editor.goTo(2, 12);
  await editor.command("Quick Fix...");
  await editor.page.locator(".action-widget").getByText("sum_squares").waitFor();
  await editor.screenshot("quick-fix");
  await editor.page.keyboard.press("Enter");
  await expect.poll(() => editor.text()).toBe(NEAREST);
  await expect.poll(() => editor.problems()).toEqual([]);
});

test("completion leads from a function through a path to a column", async () => {
  const { keyboard } = editor.page;
  const accept = async (label: string) => {
    await editor.page
      .locator(".suggest-widget.visible .monaco-list-row .label-name")
      .getByText(label, { exact: true })
      .click();
  };
  await editor.open("nearest.admm");
  await editor.setText("data b = loa");
  await keyboard.press("Control+Space");
  await accept("load");
  await editor.page.locator(".parameter-hints-widget.visible", { hasText: "load(" }).waitFor();
  await keyboard.type('"');
  await accept("tables/");
  await accept("people.csv");
  await keyboard.press("ArrowRight");
  await keyboard.type(', columns = "');
  await editor.page.locator(".suggest-widget.visible", { hasText: "age" }).waitFor();
  await editor.screenshot("completion");
  await accept("body mass");
  await expect.poll(() => editor.text()).toBe('data b = load("tables/people.csv", columns = "body mass")');
});

test("a model's text stays plain text in a hover", async () => {
  await editor.open("markup.admm");
  await editor.command("ADMM: Solve");
  await expect.poll(() => editor.statusItem.innerText()).toContain("Solved");
  await editor.goTo(2, 12);
  await editor.command("Show or Focus Hover");
  const hover = editor.textEditor.locator(".monaco-hover .hover-contents", { hasText: "Last solve" });
  expect(await hover.innerText()).toContain(MARKUP);
  expect(await hover.innerText()).toContain("__proto__ is a scalar");
  expect(await hover.locator("a, b, strong, img, .codicon").count()).toBe(0);
  await editor.screenshot("hover");
});

const suggestions = () => editor.page.locator(".suggest-widget.visible .monaco-list-row .label-name");

async function hoverAt(line: number, column: number, text: string) {
  await editor.goTo(line, column);
  await editor.command("Show or Focus Hover");
  const hover = editor.textEditor.locator(".monaco-hover", { hasText: text }).first();
  await hover.waitFor();
  return hover;
}

test("hovers preview a table as text, and give any expression's curvature", async () => {
  await editor.open("plan.admm");
  const colourOf = (word: string) =>
    editor.textEditor
      .locator(".view-line")
      .nth(2)
      .getByText(word, { exact: true })
      .evaluate((span) => getComputedStyle(span).color);
  // Of the theme Light Modern: a declaration, two keywords, and a column that is no keyword.
  await expect
    .poll(() => Promise.all(["let", "and", "not", "data"].map(colourOf)))
    .toEqual(["rgb(0, 0, 255)", "rgb(175, 0, 219)", "rgb(175, 0, 219)", "rgb(0, 16, 128)"]);
  const table = await hoverAt(1, 8, "a table of 3 rows and 3 columns");
  expect((await table.locator("td").allInnerTexts()).map((cell) => cell.trim()).slice(4, 9)).toEqual([
    "Łódź",
    "new",
    "2",
    "2",
    ODD_LABEL,
  ]);
  expect(await table.locator("td a, td b").count()).toBe(0);
  await editor.screenshot("table-hover");
  await editor.page.keyboard.press("Escape");
  await hoverAt(4, 41, "This is a scalar, convex and nonnegative.");
  await editor.screenshot("expression-hover");
});

test("a dot offers columns and a bracket labels, Tab accepts, and Enter starts a line", async () => {
  const { keyboard } = editor.page;
  const enterOverSuggestions = async () => {
    await keyboard.press("Control+Space");
    await suggestions().first().waitFor();
    await keyboard.press("Enter");
  };
  await editor.open("plan.admm");
  await editor.setText(`${HEAD}oops\n`);
  await expect.poll(() => editor.problems()).toHaveLength(1);
  await editor.setText(HEAD);
  await keyboard.type("minimize plants.");
  await expect.poll(() => suggestions().allInnerTexts()).toEqual(["plant", "kind", "unit cost", "data"]);
  await keyboard.type("un");
  await expect.poll(() => suggestions().allInnerTexts()).toEqual(["unit cost"]);
  await keyboard.press("Tab");
  await keyboard.type("' * made");
  await enterOverSuggestions();
  await keyboard.type("subject to");
  await enterOverSuggestions();
  await keyboard.type("made]");
  await keyboard.press("ArrowLeft");
  await keyboard.type("[");
  await expect.poll(() => suggestions().allInnerTexts()).toEqual(["Porto", "Łódź", ODD_LABEL]);
  await editor.screenshot("label-completion");
  await keyboard.type("Po");
  await keyboard.press("Tab");
  await expect.poll(() => editor.text()).toBe(`${HEAD}minimize plants."unit cost"' * made\nsubject to\nmade["Porto"]`);
});

test("a misspelt column has a quick fix", async () => {
  await editor.open("plan.admm");
  await editor.setText(PLAN.replace("plants.kind", "plants.kidn"));
  await expect.poll(() => editor.problems()).toMatchObject([{ code: "unknown-label", line: 3 }]);
  await editor.goTo(3, 34);
  await editor.command("Quick Fix...");
  await editor.page.locator(".action-widget").getByText('Change to "kind"').waitFor();
  await editor.page.keyboard.press("Enter");
  await expect.poll(() => editor.text()).toBe(PLAN);
});
