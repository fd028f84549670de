import type { DataSource } from "../../model/data-source";
import type { SourceRange } from "../../model/diagnostic";
import type { ModelDocument } from "../document";
import type { Position } from "../syntax/line-index";
import * as T from "../syntax/tokens";
import { is } from "../syntax/tokens";
import type { Completion } from "./completion-item";
import { argumentName, cursorAt, openCallAt, stringAround } from "./cursor";

/** What a completion inside `load(…)` or `table(…)` needs from the disk, as plain data that can be sent to a worker. */
export interface DataQuery {
  wants: "files" | "columns" | "names";
  /** The folder to list, or the file to describe, as the model writes it. */
  path: string;
  /** What an answer replaces. */
  range: SourceRange;
  /** The quotes that the text at the range still lacks. */
  quotes: [before: string, after: string];
}

/** Whether the position is in the path, the columns, the key or the name of a `load` or a `table`. It reads no file. */
export function dataQueryAt(document: ModelDocument, position: Position): DataQuery | undefined {
  const { text, lines } = document;
  const offset = lines.offsetAt(position);
  const cursor = cursorAt(document, offset);
  const call = openCallAt(cursor);
  const last = cursor.before.at(-1);
  if (call?.name.image !== "load" && call?.name.image !== "table") return undefined;
  const inside = stringAround(last, offset);
  if (!inside && !is(last, T.Equals, T.Comma, T.Opener)) return undefined;
  const span = inside ?? { start: offset, end: offset };
  const quotes: DataQuery["quotes"] = inside ? ["", inside.closer] : ['"', '"'];
  const key = argumentName(call.arguments[call.arguments.length - 1]);
  if (key === "columns" || key === "key" || key === "name") {
    const path = call.arguments[0].find((token) => is(token, T.Text))?.image.slice(1, -1);
    return path === undefined
      ? undefined
      : { wants: key === "name" ? "names" : "columns", path, range: lines.rangeOf(span), quotes };
  }
  if (call.arguments.length > 1) return undefined;
  const typed = text.slice(span.start, offset);
  const folder = typed.slice(0, Math.max(typed.lastIndexOf("/"), typed.lastIndexOf("\\")) + 1);
  return {
    wants: "files",
    path: folder || ".",
    range: lines.rangeOf({ start: span.start + folder.length, end: span.end }),
    quotes,
  };
}

/** Answers a query from the disk, so it belongs on a worker. */
export function completeData({ wants, path, range, quotes }: DataQuery, data: DataSource): Completion[] {
  const item = (label: string, kind: Completion["kind"]): Completion => ({
    label,
    kind,
    text: quotes.join(label),
    range,
  });
  if (wants === "files")
    return data.list(path).map(({ name, isFolder }) => (isFolder ? item(`${name}/`, "folder") : item(name, "file")));
  return data.describe(path)[wants].map((name, at) => ({
    ...item(name, "column"),
    ...(wants === "columns" && { detail: `column ${at + 1}` }),
  }));
}
