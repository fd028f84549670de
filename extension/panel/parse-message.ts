import * as z from "zod/mini";
import { isSettingKey, settingFault, type Settings } from "../../solver/model/settings";
import { sweepRangeFault } from "../../solver/model/sweep-values";
import {
  LONGEST_FILTER,
  MOST_AVERAGED_VALUES,
  MOST_SWEEP_POINTS,
  SORT_KEYS,
  type ToHost,
} from "../../webview/messages";

const LONGEST_TEXT = 8192;
const LONGEST_PNG = 32 * 2 ** 20;
/** The signature that starts every PNG file, in base 64. */
const PNG_START = "iVBORw0KGg";

const text = z.string().check(z.maxLength(LONGEST_TEXT));
const index = z.int().check(z.nonnegative());
const position = z.int().check(z.positive());
const range = z.object({ line: position, column: position, endLine: position, endColumn: position });

const settings = z.custom<Partial<Settings>>(
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(value).every(([key, setting]) => isSettingKey(key) && !settingFault(key, setting)),
);

const sweepRange = z
  .object({
    from: z.number(),
    to: z.number(),
    count: z.int().check(z.lte(MOST_SWEEP_POINTS)),
    scale: z.enum(["linear", "log"]),
  })
  .check(z.refine((range) => !sweepRangeFault(range)));

const action = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("solve"), settings: z.optional(settings) }),
  z.object({ kind: z.literal("analyze"), ifMissing: z.optional(z.boolean()) }),
  z.object({
    kind: z.literal("sweep"),
    name: text,
    range: sweepRange,
    settings: z.optional(settings),
    average: z.optional(z.object({ name: text, values: z.array(z.number()).check(z.maxLength(MOST_AVERAGED_VALUES)) })),
    least: z.optional(text),
  }),
  z.object({ kind: z.literal("applyRelaxation"), job: z.int() }),
  z.object({ kind: z.literal("adopt"), job: z.int(), value: z.number() }),
  z.object({ kind: z.literal("apply"), job: z.int(), settings }),
  z.object({ kind: z.literal("reveal"), job: z.optional(z.int()), range }),
  z.object({ kind: z.literal(["relax", "cancel", "clearRuns", "export"]) }),
  z.object({
    kind: z.literal("saveChart"),
    title: text,
    pngBase64: z.string().check(z.maxLength(LONGEST_PNG), z.startsWith(PNG_START)),
  }),
]);

const page = z.object({ start: index, filter: z.string().check(z.maxLength(LONGEST_FILTER)), sort: z.enum(SORT_KEYS) });

const question = z.discriminatedUnion("about", [
  z.object({ about: z.literal(["variables", "outputs", "constraints"]), page }),
  z.object({ about: z.literal("images"), variable: text }),
  z.object({ about: z.literal("entries"), variable: text, page }),
  z.object({
    about: z.literal("picture"),
    among: z.enum(["variables", "outputs"]),
    variable: text,
    span: z.optional(z.tuple([z.number(), z.number()])),
  }),
]);

const message = z.discriminatedUnion("type", [
  z.object({ type: z.literal("ready"), model: z.optional(text) }),
  z.object({ type: z.literal(["drawn", "newModel"]) }),
  z.object({ type: z.literal("ask"), id: index, job: z.int(), question }),
  z.object({ type: z.literal("act"), model: text, action }),
]);

/** The message with any unknown field removed, or nothing if it is not one that the panel may send. */
export function parseMessage(received: unknown): ToHost | undefined {
  return message.safeParse(received).data;
}
