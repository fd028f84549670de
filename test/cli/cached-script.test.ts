import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CachedScript } from "../../solver/cli/cached-script";
import { scratchFolder } from "../formats/scratch";

const { write } = scratchFolder();

test("bytecode is used by the build of Node that saved it, and by no other", () => {
  const bundle = write("bundle.js", "(function (require) {})");
  expect(new CachedScript(bundle).usesBytecode).toBe(false);
  new CachedScript(bundle).saveCache();
  expect(new CachedScript(bundle).usesBytecode).toBe(true);

  const saved = readFileSync(`${bundle}.cache`, "latin1");
  const fromAnotherRelease = saved.replace(process.versions.node, (version) => version.replace(/\d$/, "x"));
  const withoutStamp = saved.slice(saved.indexOf("\n") + 1).trimStart();
  for (const other of [fromAnotherRelease, withoutStamp, ""]) {
    writeFileSync(`${bundle}.cache`, other, "latin1");
    expect(new CachedScript(bundle).usesBytecode).toBe(false);
  }
});
