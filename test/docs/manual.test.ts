import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { solve } from "../../solver";
import { SETTING_KEYS } from "../../solver/model/settings";

const read = (file) => readFileSync(file, "utf8");
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const PAGES = ["README.md", ...filesIn("docs", ".md")];

describe("every model in the manual solves", () => {
  const models = PAGES.flatMap((page) =>
    captures(read(page), /^```admm\r?\n(.*?)^```/gms).map((text, k) => [page, k + 1, text]),
  );
  it.each(models)("%s, model %i", (_page, _number, text) => {
    expect(solve("examples/manual.admm", { text })).toMatchObject({ status: "solved", diagnostics: [] });
  });
});

it.each(PAGES)("%s links only to pages and headings that exist", (page) => {
  const anchorsOf = (file) =>
    captures(read(file), /^#+ (.*)$/gm).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\d\s_-]/gu, "")
        .replaceAll(" ", "-"),
    );
  const prose = read(page).replace(/```.*?```|`[^`]*`/gs, "");
  const broken = captures(prose, /\]\((?!https?:)([^)]+)\)/g).filter((link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

it("lists each diagnostic code of the source, and no other", () => {
  const source = ["solver", "extension"]
    .flatMap((folder) => filesIn(folder, ".ts"))
    .map(read)
    .join("\n");
  const listed = captures(read("docs/diagnostics.md"), /^\| `([a-z-]+)`/gm);
  const used = captures(source, /(?:\bcode: |new DataError\(\s*|fileError\([\w.]+, )"([a-z-]+)"/g);
  expect(used.filter((code) => !listed.includes(code))).toEqual([]);
  expect(listed.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});

it("lists each setting", () => {
  expect(captures(read("docs/command-line.md"), /^\| `(\w+)`/gm)).toEqual(expect.arrayContaining(SETTING_KEYS));
});
