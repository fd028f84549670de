import { expect, test, vi } from "vitest";
import { DataPaths } from "../../solver/formats/files/data-path";
import { refusalOf } from "./scratch";

const touched = vi.hoisted((): string[] => []);

vi.mock("node:path", async (original) => ({ ...(await original<{ win32: object }>()).win32 }));
vi.mock("node:fs", async (original) => {
  const look = (path: string) => (touched.push(path), path);
  return { ...(await original<object>()), existsSync: look, realpathSync: { native: look } };
});

const SHARE = String.raw`\\server\share\plans`;

test.each([
  [String.raw`C:\plans\m.admm`, "data/a.csv", String.raw`C:\plans\data\a.csv`],
  [String.raw`C:\plans\m.admm`, String.raw`..\a.csv`, String.raw`C:\a.csv`],
  [String.raw`C:\plans\m.admm`, String.raw`D:\a.csv`, String.raw`D:\a.csv`],
  [String.raw`C:\plans\m.admm`, String.raw`\\other\share\a.csv`, String.raw`\\other\share\a.csv`],
  [String.raw`${SHARE}\m.admm.gz`, "data/a.csv", String.raw`${SHARE}\data\a.csv`],
  [String.raw`${SHARE}\m.admm`, "/a.csv", String.raw`\\server\share\a.csv`],
])("beside %s, %s is %s", (model, written, file) => {
  expect(new DataPaths(model).locate(written).file).toBe(file);
});

test("an allowed folder is matched in any letter case", () => {
  expect(new DataPaths(String.raw`C:\Plans\m.admm`, [String.raw`c:\plans`]).locate("a.csv").file).toBe(
    String.raw`C:\Plans\a.csv`,
  );
});

test.each([
  String.raw`..\a.csv`,
  String.raw`..\plans2\a.csv`,
  String.raw`C:\a.csv`,
  "//other/share/plans/a.csv",
  "//server/share2/plans/a.csv",
  "//server2/share/plans/a.csv",
  String.raw`\\.\pipe\a`,
  String.raw`\\?\UNC\other\share\a.csv`,
])("%s is outside an allowed share, and no other place is looked at", (written) => {
  touched.length = 0;
  expect(refusalOf(() => new DataPaths(String.raw`${SHARE}\m.admm`, [SHARE]).locate(written)).code).toBe(
    "outside-workspace",
  );
  expect(touched.filter((path) => !path.startsWith("\\\\server\\share\\"))).toEqual([]);
});
