import axe from "axe-core";
import { basename } from "node:path";
import type { Locator } from "playwright-core";
import type { Editor } from "./editor";

/** Drives the ADMM panel by its roles and labels, as a screen reader finds them. */
export class Panel {
  constructor(private readonly editor: Editor) {}

  get root() {
    return this.editor.panel;
  }

  /** Opens the model, solves it, and waits until the header shows this status for it. */
  async solve(model: string, status = "Solved") {
    await this.editor.open(model);
    await this.editor.command("ADMM: Solve");
    await this.heading(basename(model)).waitFor();
    await this.status(status).waitFor();
  }

  status(text: string) {
    return this.root.getByRole("status").getByText(text, { exact: true });
  }

  tab(name: string) {
    return this.root.getByRole("tab", { name });
  }

  heading(name: string | RegExp) {
    return this.root.getByRole("heading", { name, exact: true });
  }

  button(name: string | RegExp) {
    return this.root.getByRole("button", { name, exact: true });
  }

  field(name: string) {
    return this.root.getByRole("textbox", { name, exact: true });
  }

  section(name: string) {
    return this.root.getByRole("region", { name, exact: true });
  }

  chart(name: string) {
    return this.section(name).locator("canvas");
  }

  async choose(dropdown: string, option: string) {
    const list = this.root.getByRole("combobox", { name: dropdown });
    await list.click();
    await list.getByRole("option", { name: option, exact: true }).click();
  }

  /** The number under this label, such as "Objective". */
  async figure(label: string) {
    const term = this.root.locator(".figures dt").getByText(label, { exact: true });
    return Number((await term.locator("+ dd").innerText()).replaceAll(",", ""));
  }

  /** The text of each cell of the rows that are in the page, without the header. */
  rows(section: string) {
    const rows = this.section(section).locator("tbody tr, [role=rowgroup] [role=row]");
    return rows.evaluateAll((all) => all.map((row) => [...row.children].map((cell) => cell.textContent.trim())));
  }

  /** The numbers in a table's rows, by the name that starts each. A cell that holds none is left out. */
  async numbers(section: string) {
    const numbersOf = (cells: string[]) => cells.filter((cell) => /^-?\d/.test(cell)).map(Number.parseFloat);
    return Object.fromEntries((await this.rows(section)).map(([name, ...cells]) => [name, numbersOf(cells)]));
  }

  async fill(fields: Record<string, string>) {
    for (const [name, value] of Object.entries(fields)) await this.field(name).fill(value);
  }

  /** The titles of a table's columns. */
  columns(section: string) {
    return this.section(section).locator("[role=columnheader], th:visible").allInnerTexts();
  }

  /** Exports through the list and the save dialog, and returns the file's text. */
  async export(choice: string, suggested: string, name = suggested) {
    await this.button("Export…").click();
    await this.editor.pick(choice);
    return (await this.editor.saveAs(suggested, name)).toString();
  }

  /** The line that the cursor is on in the model beside the panel. */
  async revealedLine() {
    return Number(await this.editor.page.locator(".editor-instance .active-line-number").first().innerText());
  }

  /** What axe finds in the view on show that is serious or critical. */
  async seriousFaults() {
    const body = this.root.locator("body");
    if (!(await body.evaluate(() => "axe" in window))) await body.evaluate(`${axe.source}; undefined`);
    const violations = await body.evaluate(
      async () => (await window.axe.run({ resultTypes: ["violations"] })).violations,
    );
    return violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`));
  }
}

/** How many pixels of a chart have this colour of the palette, and how light its background is, from 0 to 255. */
export function inspectChart(canvas: Locator, series = 0) {
  return canvas.evaluate((element: HTMLCanvasElement, index) => {
    const hex = getComputedStyle(element).getPropertyValue(`--series-${index}`);
    const ink = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
    const { data } = element.getContext("2d")!.getImageData(0, 0, element.width, element.height);
    let inked = 0;
    for (let at = 0; at < data.length; at += 4) {
      if (ink.every((channel, k) => Math.abs(data[at + k] - channel) < 40)) inked++;
    }
    return { inked, background: data[0] };
  }, series);
}
