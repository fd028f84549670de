import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

export interface Example {
  /** The model's file name. */
  name: string;
  text: string;
  /** The first comment line. */
  title: string;
  /** The comment's other lines. */
  summary: string;
  /** The files that it loads, by their paths in the model. */
  data: Map<string, Uint8Array>;
}

export async function readExamples(folder: string): Promise<Example[]> {
  const names = (await readdir(folder)).filter((name) => name.endsWith(".admm"));
  const examples = await Promise.all(names.map((name) => readExample(folder, name)));
  return examples.sort((a, b) => a.title.localeCompare(b.title));
}

async function readExample(folder: string, name: string): Promise<Example> {
  const text = await readFile(join(folder, name), "utf8");
  const comment = /^(#.*\r?\n)+/.exec(text)?.[0] ?? name;
  const [title, ...rest] = comment.split("\n").map((line) => line.replace(/^#/, "").trim());
  const data = new Map<string, Uint8Array>();
  const code = text.replace(/#.*/g, "");
  for (const [, path] of code.matchAll(/\bload\(\s*"([^"]+)"/g)) data.set(path, await readFile(join(folder, path)));
  return { name, text, title, summary: rest.join(" ").trim(), data };
}
