import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";

export interface Example {
  /** The model's file name. */
  name: string;
  text: string;
  /** The first comment line. */
  title: string;
  /** The comment's other lines. */
  summary: string;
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
  return { name, text, title, summary: rest.join(" ").trim() };
}

/** The content of the files that a reading of an example asked for, by their paths from its folder. */
export async function readData(folder: string, dataFiles: string[]): Promise<Map<string, Uint8Array>> {
  const read = async (file: string): Promise<[string, Uint8Array]> => [
    relative(folder, file).replaceAll(sep, "/"),
    await readFile(file),
  ];
  return new Map(await Promise.all(dataFiles.map(read)));
}
