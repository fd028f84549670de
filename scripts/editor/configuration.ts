import { SETTING_KEYS, SETTINGS, type SettingDefinition, type SettingValue } from "../../solver/model/settings";

type Schema = Record<string, unknown>;

/** The manifest's `contributes.configuration`. */
export function configuration(): Schema[] {
  const solveOnSave = {
    type: "boolean",
    default: false,
    scope: "resource",
    description: "Solve a model whenever you save it. Automatic saves and untrusted workspaces never start a solve.",
  };
  const clusterCommand = {
    type: "array",
    items: { type: "string" },
    default: [],
    scope: "machine-overridable",
    description:
      "The words that start the admm command on the ranks of an MPI job, such as mpirun, -n, 8, admm. Solve on Cluster runs them without a shell, and never in an untrusted workspace.",
  };
  const defaults = SETTING_KEYS.map((key, order) => {
    const setting = SETTINGS[key];
    const description = `${setting.description} A model's own options take precedence.`;
    return [`admm.${key}`, { ...schemaOf(setting), default: setting.default, scope: "resource", order, description }];
  });
  return [
    { title: "Editor", properties: { "admm.solveOnSave": solveOnSave, "admm.clusterCommand": clusterCommand } },
    { title: "Solver defaults", properties: Object.fromEntries(defaults) },
  ];
}

function schemaOf({ words, numbers }: SettingDefinition<SettingValue>): Schema {
  const wordSchema = words.includes(true) ? { type: "boolean" } : { type: "string", enum: words };
  if (!numbers) return wordSchema;
  const numberSchema = {
    type: numbers.integer ? "integer" : "number",
    exclusiveMinimum: 0,
    ...(numbers.below && { exclusiveMaximum: numbers.below }),
  };
  return words.length > 0 ? { anyOf: [numberSchema, wordSchema] } : numberSchema;
}
