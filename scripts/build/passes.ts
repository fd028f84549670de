const ARRAYS: Record<string, string> = { f64: "Float64Array", i32: "Int32Array", u8: "Uint8Array" };
const EXPORTED = /(\/\*\*(?:(?!\*\/)[^])*\*\/\n)?export function (\w+)\(([^)]*)\): (\w+)/g;
const CONSTANT = /(\/\*\*(?:(?!\*\/)[^])*\*\/\n)?export const \w+ = [\d.e+-]+;\n/g;

interface Parameter {
  name: string;
  type: string;
  argument: string;
}

function parameterOf(written: string): Parameter {
  const [name, type] = written.split(":").map((part) => part.trim());
  const array = /^(Input|Output)<(\w+)>$/.exec(type);
  if (array) return { name, type: ARRAYS[array[2]], argument: `stage(${name}, ${array[1] === "Output"})` };
  return type === "bool"
    ? { name, type: "boolean", argument: `Number(${name})` }
    : { name, type: "number", argument: name };
}

/** A TypeScript function of ordinary typed arrays for each pass that these sources export, with their constants. */
export function wrapPasses(sources: string[]): { names: string[]; module: string } {
  const passes = sources.flatMap((source) => [...source.matchAll(EXPORTED)]);
  const functions = passes.map(([, comment = "", name, list, result]) => {
    const parameters = list
      .split(",")
      .filter((each) => each.trim() !== "")
      .map(parameterOf);
    const declared = parameters.map((each) => `${each.name}: ${each.type}`).join(", ");
    const call = `compiled().${name}(${parameters.map(({ argument }) => argument).join(", ")})`;
    const [type, body] =
      result === "void"
        ? ["void", call]
        : result === "bool"
          ? ["boolean", `return ${call} !== 0`]
          : ["number", `return ${call}`];
    return `${comment}export function ${name}(${declared}): ${type} {\n  try {\n    ${body};\n  } finally {\n    endPass();\n  }\n}\n`;
  });
  const constants = sources.flatMap((source) => source.match(CONSTANT) ?? []);
  const head = [
    'import { ownKernels } from "../runtime";',
    'import { endPass, stage } from "../staging";',
    "const compiled = ownKernels as unknown as () => Record<string, (...values: number[]) => number>;\n",
  ];
  return { names: passes.map(([, , name]) => name), module: [...head, ...constants, ...functions].join("\n") };
}
