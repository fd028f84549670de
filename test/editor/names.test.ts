import { beforeEach, expect, test } from "vitest";
import { useEditor } from "./harness/use-editor";

const MARKUP = "<b>b</b> [a](http://x) |";
const HEAD = 'data plants = table("plants.csv", key = "plant")\nvar made[rows(plants)] >= 0\n';
const MODEL = `${HEAD}let spread = norm2(made[plants.kind != "old" and not plants.data > 3])
minimize plants."unit cost"' * made + 2 * spread
subject to
  total: sum(made) >= 10
`;

const editor = useEditor({
  examples: false,
  files: {
    "plants.csv": `plant,kind,unit cost,data\nPorto,old,1.5,1\nŁódź,new,2,2\n${MARKUP},new,4,3\n`,
    "plan.admm": MODEL,
  },
});
beforeEach(() => editor.closeModels());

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
    MARKUP,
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
  await keyboard.type("made[");
  await expect.poll(() => suggestions().allInnerTexts()).toEqual(["Porto", "Łódź", MARKUP]);
  await editor.screenshot("label-completion");
  await keyboard.type("Po");
  await keyboard.press("Tab");
  await expect.poll(() => editor.text()).toBe(`${HEAD}minimize plants."unit cost"' * made\nsubject to\nmade["Porto"]`);
});

test("a misspelt column has a quick fix", async () => {
  await editor.open("plan.admm");
  await editor.setText(MODEL.replace("plants.kind", "plants.kidn"));
  await expect.poll(() => editor.problems()).toMatchObject([{ code: "unknown-label", line: 3 }]);
  await editor.goTo(3, 34);
  await editor.command("Quick Fix...");
  await editor.page.locator(".action-widget").getByText('Change to "kind"').waitFor();
  await editor.page.keyboard.press("Enter");
  await expect.poll(() => editor.text()).toBe(MODEL);
});
