import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readData, readExamples } from "../../../extension/commands/examples";
import { runCheck } from "../../../solver/run/check";

test("an example has its first comment as title, and every file that it loads", async () => {
  const folder = mkdtempSync(join(tmpdir(), "admm-examples-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "data"));
  writeFileSync(join(folder, "data/a.csv"), "1");
  writeFileSync(join(folder, "b.csv"), "2");
  const lines = ["# Title", "#", '# Try load("yours.csv")', "# too.", 'data c = load("data/a.csv") + load( "b.csv")'];
  writeFileSync(join(folder, "model.admm"), lines.join("\r\n"));

  const [example, ...others] = await readExamples(folder);
  expect(others).toEqual([]);
  expect(example).toMatchObject({ name: "model.admm", title: "Title", summary: 'Try load("yours.csv") too.' });
  expect(
    [...(await readData(folder, runCheck({ file: join(folder, example.name) }).dataFiles))].map(
      ([path, bytes]) => `${path}=${bytes}`,
    ),
  ).toEqual(["data/a.csv=1", "b.csv=2"]);
});

test("the shipped examples have distinct titles", async () => {
  const titles = (await readExamples("examples")).map(({ title }) => title);
  expect(titles.length).toBeGreaterThan(1);
  expect(new Set(titles).size).toBe(titles.length);
  expect(titles.filter((title) => title === "" || title.endsWith(".admm"))).toEqual([]);
});
