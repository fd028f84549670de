import { join } from "node:path";

export const FIXTURES = join(__dirname, "fixtures");
export const MODELS = join(FIXTURES, "models");
export const STORED_MODEL = "file:///bakery.admm";
export const VERBS = ["solve", "analyze", "check", "sweep"];

/** Besides a plain solve of each model. */
export const COMMANDS = [
  ["solve", "terms.admm", "--param", "lambda=2", "--set", "method=gauss_seidel"],
  ["solve", "group-lasso.admm", "--set", "method=jacobi", "--set", "max_iterations=2"],
  ["solve", "missing.admm"],
  ["solve", "bakery.admm", "--nonsense"],
  ["check", "words.admm"],
  ["check", "invalid.admm"],
  ["analyze", "three-block.admm"],
  ["sweep", "terms.admm", "lambda", "--from", "1", "--to", "4", "--steps", "3", "--log"],
  ["sweep", "terms.admm", "rho", "--values", "1,2"],
  ["--version"],
];

export const flagsIn = (help: string) => [...new Set(help.match(/(?<=\s)--?[a-zA-Z][\w-]*/g))];

/** The names of the functions and the types. */
export function exportsIn(source: string) {
  const declared = [...source.matchAll(/^export (?:function|interface|type|const|class) (\w+)/gm)].map(
    (match) => match[1],
  );
  const listed = [...source.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(
    (match) => match[1].match(/\w+/g) ?? [],
  );
  return [...declared, ...listed];
}
