import { describe, expect, it } from "vitest";
import { pageHtml } from "../../../extension/panel/html";
import { parseMessage } from "../../../extension/panel/parse-message";
import { onLine } from "./support";

const act = (action) => ({ type: "act", model: "file:///m.admm", action });
const sweep = (range) => act({ kind: "sweep", name: "p", range: { from: 1, to: 2, count: 5, scale: "log", ...range } });
const ask = (page) => ({
  type: "ask",
  id: 1,
  job: -1,
  question: { about: "constraints", page: { start: 0, filter: "", sort: "dual", ...page } },
});

describe("parseMessage", () => {
  it.each([
    { type: "ready" },
    act({ kind: "solve", settings: { method: "jacobi", alpha: 0.1, gaps: true } }),
    act({ kind: "reveal", range: onLine(3) }),
    sweep({}),
    ask({}),
  ])("accepts %j", (message) => expect(parseMessage(message)).toEqual(message));

  it.each([
    ["nothing", undefined],
    ["an unknown type", { type: "run" }],
    ["an unknown action", act({ kind: "delete" })],
    ["an unknown setting", act({ kind: "solve", settings: { colour: 1 } })],
    [
      "a setting named like an object's own machinery",
      act({ kind: "solve", settings: JSON.parse('{"__proto__": 1}') }),
    ],
    ["a setting out of range", act({ kind: "apply", settings: { alpha: -1 } })],
    ["text that would be written into the model", act({ kind: "apply", settings: { method: "auto\nvar y" } })],
    ["a line before the first", act({ kind: "reveal", range: onLine(0) })],
    ["a sweep without end", sweep({ count: 1e9 })],
    ["a logarithmic sweep through zero", sweep({ from: 0 })],
    ["a page before the first", ask({ start: -1 })],
    ["a huge filter", ask({ filter: "x".repeat(1000) })],
    ["a chart that is no PNG", act({ kind: "saveChart", title: "t", pngBase64: btoa("plain text") })],
  ])("refuses %s", (_, message) => expect(parseMessage(message)).toBeUndefined());

  it("drops fields that it does not know", () => {
    expect(parseMessage(act({ kind: "export", path: "elsewhere.csv" }))).toEqual(act({ kind: "export" }));
  });
});

describe("pageHtml", () => {
  const render = () => pageHtml({ script: "panel.js", styles: "panel.css", origin: "ORIGIN" });
  const nonceOf = (html) => /<script nonce="(.+?)"/.exec(html)![1];

  it("allows only its own script, by a nonce that is new each time", () => {
    const html = render();
    expect(html).toContain(`default-src 'none'; script-src 'nonce-${nonceOf(html)}';`);
    expect(html).not.toMatch(/unsafe|https?:|\*/);
    expect(nonceOf(render())).not.toBe(nonceOf(html));
  });
});
