import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "esbuild";

const NOTICES = "dist/THIRD-PARTY-NOTICES.txt";
const PREFACE = "ADMM Workbench's bundles contain code from these packages, under the licences given here.";
const RULE = `\n\n${"=".repeat(100)}\n`;

interface Manifest {
  name: string;
  version: string;
  license?: string;
  author?: string | { name: string };
}

function noticeOf(folder: string): string {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest;
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0 && !license) throw new Error(`${name} states no licence, so it cannot be shipped.`);
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  const credit = author ? `, by ${typeof author === "string" ? author : author.name}` : "";
  return [`${name} ${version} (${license ?? "see below"})${credit}`, ...texts].join("\n\n");
}

/** Adds the licence of every package that ends up in a bundle under dist/ to the notices there. */
export const collectNotices: Plugin = {
  name: "collect-notices",
  setup(build) {
    build.initialOptions.metafile = true;
    build.onEnd(({ metafile }) => {
      const outputs = Object.entries(metafile?.outputs ?? {}).filter(([path]) => path.startsWith("dist/"));
      const inputs = outputs.flatMap(([, output]) => Object.keys(output.inputs));
      const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
      if (folders.size === 0) return;
      // Targets can be built one at a time, so what the others have added must stay.
      const earlier = existsSync(NOTICES) ? readFileSync(NOTICES, "utf8").trimEnd().split(RULE).slice(1) : [];
      const notices = new Set([...earlier, ...[...folders].map(noticeOf)]);
      writeFileSync(NOTICES, `${[PREFACE, ...[...notices].sort()].join(RULE)}\n`);
    });
  },
};
