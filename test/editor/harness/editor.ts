import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Locator } from "playwright-core";
import { expect } from "vitest";
import { writeFiles, type Session } from "./session";
import { SHORTCUTS } from "./shortcuts";

export interface Problem {
  severity: "error" | "warning" | "info";
  message: string;
  code: string;
  line: number;
  column: number;
}

const THEMES = {
  light: { name: "Light Modern", className: "vs" },
  dark: { name: "Dark Modern", className: "vs-dark" },
  "high-contrast": { name: "Dark High Contrast", className: "hc-black" },
  "high-contrast-light": { name: "Light High Contrast", className: "hc-light" },
};

const ACTIVE_EDITOR = ".editor-group-container.active .editor-instance > .monaco-editor";
const FOCUSED_EDITOR = `${ACTIVE_EDITOR}.focused`;

/** Drives VS Code as a user does. Every step waits for its own effect. */
export class Editor {
  constructor(private readonly session: () => Session) {}

  get page() {
    return this.session().page;
  }

  /** The text editor of the active group. */
  get textEditor() {
    return this.page.locator(ACTIVE_EDITOR);
  }

  get statusItem() {
    return this.page.locator('.statusbar-item[id$="admm.status"]');
  }

  /** The document inside the ADMM panel. */
  get panel() {
    return this.page.frameLocator("iframe.webview.ready >> visible=true").frameLocator("#active-frame");
  }

  path(name: string) {
    return join(this.session().workspace, name);
  }

  /** Writes files on disk, as another program would. */
  write(files: Record<string, string | Uint8Array>) {
    writeFiles(this.session().workspace, files);
  }

  async load() {
    const { server, workspace } = this.session();
    await this.page.goto(server.addressOf(workspace));
    await this.ready();
  }

  async reload() {
    await Promise.all([this.page.waitForEvent("load"), this.command("Developer: Reload Window")]);
    await this.ready();
  }

  async restart() {
    await this.session().restart();
    await this.load();
  }

  /** Copies the example whose title starts so into the workspace, and waits until it is open under this name. */
  async newFromExample(title: string, name: string) {
    await this.command("ADMM: New Model from Example");
    await this.page.getByPlaceholder("Choose an example").fill(title);
    await this.page.locator(".quick-input-list .label-name", { hasText: title }).first().click();
    await this.showing(ACTIVE_EDITOR, name);
  }

  /** A file's row in the Explorer. */
  inExplorer(name: string) {
    return this.page.locator(".explorer-folders-view").getByRole("treeitem", { name, exact: true });
  }

  /** Opens a file by one click in the Explorer: in a preview tab, which the next such file replaces. */
  async preview(name: string) {
    await this.shortcut("workbench.action.focusFirstEditorGroup");
    await this.inExplorer(name).click();
    await this.showing(ACTIVE_EDITOR, name);
  }

  /** Accepts the name that the save dialog suggests, or gives it another, and returns what was saved. */
  async saveAs(suggested: string, name = suggested) {
    await expect.poll(() => this.quickInput.inputValue()).toContain(suggested);
    if (name !== suggested) await this.quickInput.fill(this.path(name));
    await this.quickInput.press("Enter");
    if (!existsSync(dirname(this.path(name)))) {
      await this.page
        .locator(".quick-input-widget", { hasText: "create it" })
        .getByRole("button", { name: "OK" })
        .click();
    }
    await this.notification(`Saved ${basename(name)}`).waitFor();
    await this.shortcut("notifications.clearAll");
    return readFileSync(this.path(name));
  }

  /** Runs the command with this exact title from the palette. */
  async command(title: string) {
    await this.quickOpen(`>${title}`);
    await this.pick(title);
  }

  shortcut(command: keyof typeof SHORTCUTS) {
    return this.page.keyboard.press(SHORTCUTS[command]);
  }

  /** Chooses the entry with this exact label in the open quick pick. */
  async pick(label: string) {
    const name = this.page.locator(".label-name", { hasText: new RegExp(`^${label.replace(/[^\w ]/g, "\\$&")}$`) });
    await this.page.locator(".quick-input-list .monaco-list-row", { has: name }).first().click();
  }

  get quickInput() {
    return this.page.locator(".quick-input-box input");
  }

  /** Opens a file of the workspace in the first group, and leaves the focus in it. */
  async open(name: string) {
    await this.shortcut("workbench.action.focusFirstEditorGroup");
    await this.quickOpen(this.path(name));
    await this.pick(basename(name));
    await this.showing(ACTIVE_EDITOR, name);
    // A panel that had the focus may take it back a moment later, so each frame first works off its messages.
    await Promise.allSettled(this.page.frames().map((frame) => frame.evaluate(() => document.hasFocus())));
    if (!(await this.page.locator(FOCUSED_EDITOR).isVisible()))
      await this.page.locator(".editor-group-container.active .tab.active").click();
    await this.focused(name);
  }

  /** Waits until this file's editor has the focus. */
  focused(name: string) {
    return this.showing(FOCUSED_EDITOR, name);
  }

  /** Discards unsaved edits, closes every editor and clears the notifications. */
  closeAll() {
    return this.close(this.page.locator(".tabs-container .tab"));
  }

  /** The same, but the panel stays, since it takes a while to load. */
  closeModels() {
    return this.close(
      this.page.locator(".tabs-container .tab", { hasText: /\.(admm|mps|lp|csv|cbf|dat-s)/, hasNotText: "ADMM:" }),
    );
  }

  async goTo(line: number, column = 1) {
    await this.quickOpen(`:${line}:${column}`);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: `line ${line}` }).waitFor();
    await this.page.keyboard.press("Enter");
    await this.textEditor.and(this.page.locator(".focused")).waitFor();
  }

  /** Replaces the text of the focused editor, without saving. */
  async setText(text: string) {
    await this.page.keyboard.press("ControlOrMeta+A");
    await this.paste(text);
  }

  /** Adds to the end of the focused editor, without saving. */
  async append(text: string) {
    await this.page.keyboard.press("ControlOrMeta+End");
    await this.paste(text);
  }

  /** The lines in view in the first group's editor, inlay hints included. */
  async text() {
    const lines = this.page.locator(".editor-instance > .monaco-editor").first().locator(".view-lines > .view-line");
    const rows = await lines.evaluateAll((all) =>
      all.map((line) => ({ top: Number.parseFloat(line.style.top), text: line.textContent ?? "" })),
    );
    return rows
      .sort((a, b) => a.top - b.top)
      .map((row) => row.text.replaceAll("\u00a0", " "))
      .join("\n");
  }

  /** The rows of the Problems view, which it opens if need be. Use it with `expect.poll`. */
  async problems(): Promise<Problem[]> {
    const view = this.page.locator(".markers-panel");
    if (!(await view.isVisible())) {
      await this.page.locator('[id="status.problems"]').click();
      await view.waitFor();
      await this.command("View: Focus Active Editor Group");
    }
    return view.locator(".monaco-list-row:has(.marker-icon)").evaluateAll((rows) =>
      rows.map((row) => {
        const textOf = (selector: string) => row.querySelector(selector)?.textContent ?? "";
        const [line, column] = (textOf(".marker-line").match(/\d+/g) ?? []).map(Number);
        const severity = /error|warning|info/.exec(row.querySelector(".marker-icon")!.className)![0];
        const [message, code] = [textOf(".marker-message"), textOf(".marker-code")];
        return { severity: severity as Problem["severity"], message, code, line, column };
      }),
    );
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  async theme(theme: keyof typeof THEMES) {
    const { name, className } = THEMES[theme];
    await this.command("Preferences: Color Theme");
    await this.page.getByPlaceholder("Select Color Theme").fill(name);
    await this.pick(name);
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  /** Saves .test-output/NAME.png, of the window or of its editors alone. */
  async screenshot(name: string, part: "window" | "editors" = "window") {
    await (part === "window" ? this.page : this.page.locator(".part.editor")).screenshot({
      path: join(".test-output", `${name}.png`),
    });
  }

  async quickOpen(text: string) {
    await this.shortcut("workbench.action.quickOpen");
    await this.quickInput.fill(text);
  }

  private async showing(editorSelector: string, name: string) {
    await this.page.waitForFunction(
      ([selector, ending]) =>
        decodeURIComponent(document.querySelector<HTMLElement>(selector)?.dataset.uri ?? "").endsWith(ending),
      [editorSelector, `/${name}`],
    );
  }

  private async close(tabs: Locator) {
    await this.page.keyboard.press("Escape");
    for (let count = await tabs.count(); count > 0; count--) {
      await tabs.last().click();
      await this.shortcut("workbench.action.revertAndCloseActiveEditor");
      await tabs.nth(count - 1).waitFor({ state: "detached" });
    }
    await this.shortcut("notifications.clearAll");
  }

  /** Pasting, unlike typing, closes no bracket and accepts no suggestion. */
  private async paste(text: string) {
    await this.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await this.page.keyboard.press("ControlOrMeta+V");
  }

  /** Waits until the extension's manifest is in force: its commands come late into the palette. */
  private async ready() {
    const offered = this.page.locator(".quick-input-list .label-name", { hasText: "ADMM: New Model from Example" });
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    for (let attempts = 60; ; attempts--) {
      try {
        await this.shortcut("workbench.action.quickOpen");
        await this.quickInput.fill(">ADMM: New Model", { timeout: 2000 });
        await offered.waitFor({ timeout: 1000 });
        return;
      } catch (error) {
        if (attempts === 0) throw error;
      } finally {
        await this.page.keyboard.press("Escape");
      }
    }
  }
}
