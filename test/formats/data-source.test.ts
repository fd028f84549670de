import { execFileSync } from "node:child_process";
import { statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DataCache } from "../../solver/formats/data-cache";
import { createDataSource, type DataSourceOptions } from "../../solver/formats/data-source";
import { isResident, withArena } from "../../solver/linalg/heap";
import { FIXTURES, refusalOf, rowsOf, scratchFolder } from "./scratch";

const { folder, write } = scratchFolder();
const workspace = join(folder, "work");
const source = (options: Partial<DataSourceOptions> = {}) =>
  createDataSource({ modelFile: join(workspace, "m.admm"), ...options });
const isWindows = process.platform === "win32";

write("work/my data/größe.csv", "a,b\n1,2\n");
write("work/my data/notes.md", "");
write("work/..dots.csv", "3");
write("work-private/secret.csv", "9");

describe("paths", () => {
  test.each(["my data/größe.csv", "my data\\größe.csv", ".\\my data/größe.csv".normalize("NFD")])("%s", (path) => {
    const data = source();
    expect(rowsOf(data.load({ path }).matrix)).toEqual([[1, 2]]);
    expect([...data.requestedFiles].map((file) => file.normalize())).toEqual([join(workspace, "my data", "größe.csv")]);
  });

  test("a missing file is watched, and a near one suggested", () => {
    const data = source();
    expect(refusalOf(() => data.load({ path: "my data/große.csv" }))).toMatchObject({
      code: "file-not-found",
      message: expect.stringContaining('"größe.csv"'),
    });
    expect(data.requestedFiles.has(join(workspace, "my data", "große.csv"))).toBe(true);
  });

  test("a folder is no file", () =>
    expect(refusalOf(() => source().load({ path: "my data" })).code).toBe("not-a-file"));

  test.skipIf(isWindows)("a pipe is refused without waiting for a writer", () => {
    execFileSync("mkfifo", [join(workspace, "pipe.csv")]);
    expect(refusalOf(() => source().load({ path: "pipe.csv" })).code).toBe("not-a-file");
    expect(source().describe("pipe.csv")).toEqual({ columns: [], names: [] });
  });
});

describe.skipIf(isWindows)("allowed folders", () => {
  const confined = () => source({ allowedFolders: [workspace] });
  const links = {
    "out.csv": "../work-private/secret.csv",
    "gone.csv": "../work-private/none.csv",
    door: "../work-private",
    "in.csv": "..dots.csv",
    loop: "loop",
  };
  if (!isWindows) for (const [name, target] of Object.entries(links)) symlinkSync(target, join(workspace, name));

  test.each([
    "../work-private/secret.csv",
    "..\\work-private\\secret.csv",
    "../work-private/none.csv",
    join(folder, "work-private/secret.csv"),
    "out.csv",
    "gone.csv",
    "door/secret.csv",
    "door/no/such.csv",
    "loop",
  ])("%s is refused in the same words, whether or not it exists", (path) => {
    const refusal = refusalOf(() => confined().load({ path }));
    expect([refusal.code, refusal.message]).toEqual([
      "outside-workspace",
      expect.stringMatching(/: The path leads outside the folders.*workspace\.$/),
    ]);
    expect(confined().describe(path)).toEqual({ columns: [], names: [] });
  });

  test.each(["in.csv", "..dots.csv", "../work/in.csv"])("%s stays inside", (path) => {
    expect(rowsOf(confined().load({ path }).matrix)).toEqual([[3]]);
  });

  test("the workspace itself may be reached through a link", () => {
    symlinkSync(workspace, join(folder, "alias"));
    expect(rowsOf(source({ allowedFolders: [join(folder, "alias")] }).load({ path: "in.csv" }).matrix)).toEqual([[3]]);
  });

  test("completion shows nothing of the outside", () => {
    expect([confined().list(".."), confined().list("door")]).toEqual([[], []]);
    expect(
      confined()
        .list("")
        .map(({ name }) => name),
    ).toEqual(["in.csv", "my data"]);
    expect(source().list("door")).toEqual([{ name: "secret.csv", isFolder: false }]);
  });

  test("an empty list allows nothing, and a cache does not get round it", () => {
    const cache = new DataCache();
    source({ cache }).load({ path: "in.csv" });
    expect(refusalOf(() => source({ cache, allowedFolders: [] }).load({ path: "in.csv" })).code).toBe(
      "outside-workspace",
    );
  });
});

test("describe and list serve completion", () => {
  expect(source().list("my data")).toEqual([{ name: "größe.csv", isFolder: false }]);
  expect(source().describe("my data/größe.csv")).toEqual({ columns: ["a", "b"], names: [] });
  expect(source().describe(join(FIXTURES, "book.xlsx"))).toEqual({
    columns: ["Größe", "R&D", "c", "day", "note"],
    names: ["Messy", "Plain numbers"],
  });
  expect(source().describe(join(FIXTURES, "compressed.mat")).names).toEqual([
    "A",
    "single",
    "whole",
    "S",
    "flags",
    "a_rather_long_name",
  ]);
});

describe("the cache", () => {
  const values = (options: Partial<DataSourceOptions>, path = "c.csv") => source(options).load({ path }).matrix.values;

  test("gives the same array until the file changes, even if its size and time stay", () => {
    const cache = new DataCache();
    const file = write("work/c.csv", "1\n2");
    utimesSync(file, 1000, 1000);
    const first = values({ cache });
    expect(values({ cache })).toBe(first);
    const { ctimeMs } = statSync(file);
    while (statSync(file).ctimeMs === ctimeMs) utimesSync(write("work/c.csv", "3\n4"), 1000, 1000);
    expect([...values({ cache })]).toEqual([3, 4]);
  });

  test("forgets a fault once it is mended", () => {
    const cache = new DataCache();
    expect(refusalOf(() => values({ cache }, "late.csv")).code).toBe("file-not-found");
    write("work/late.csv", "1\nx");
    expect(refusalOf(() => values({ cache }, "late.csv")).code).toBe("bad-cell");
    write("work/late.csv", "1\n22");
    expect([...values({ cache }, "late.csv")]).toEqual([1, 22]);
  });

  test("drops the least recently used data when it is full", () => {
    const cache = new DataCache(32);
    const [a, b] = ["a.csv", "b.csv"].map((name) => values({ cache }, write(`work/${name}`, "1\n2")));
    values({ cache }, "a.csv");
    values({ cache }, write("work/d.csv", "1\n2"));
    expect(values({ cache }, "a.csv")).toBe(a);
    expect(values({ cache }, "b.csv")).not.toBe(b);
  });

  test("data in an arena stays the same for a whole sweep, and never outlives the arena", () => {
    const cache = new DataCache(0);
    write("work/c.csv", "1\n2");
    withArena((arena) => {
      const first = values({ cache, arena });
      write("work/c.csv", "5\n6\n7");
      expect(isResident(first)).toBe(true);
      expect(values({ cache, arena })).toBe(first);
    });
    withArena((arena) => expect([...values({ cache, arena })]).toEqual([5, 6, 7]));
  });
});
