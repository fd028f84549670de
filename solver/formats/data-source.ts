import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Arena } from "../linalg/heap";
import {
  DataError,
  type DataSource,
  type LoadedData,
  type LoadedTable,
  type LoadRequest,
  type TableRequest,
  type TableSource,
} from "../model/data-source";
import { LIMITS } from "../model/limits";
import { tableOfMatrix, textOfColumn } from "./columns/table-content";
import { DataCache, type LoadOutcome, type Reading } from "./data-cache";
import { suggestion, type DataFile, type ReadContext } from "./data-file";
import { createDataMemory, type DataMemory } from "./data-memory";
import { attempt } from "./files/attempt";
import { isGzip, readBytes, sourceOfBytes, type ByteSource } from "./files/byte-source";
import { DataPaths, type FilePlace } from "./files/data-path";
import { withInputFile } from "./files/input-file";
import { DATA_FILE_NAME, openDataFile } from "./open-data-file";

/** A larger file is described only if that does not mean inflating or parsing all of it. */
const QUICK_READ_BYTES = 2 ** 21;

export interface DataSourceOptions {
  modelFile: string;
  /** If given, only files inside these folders are read, after following links. */
  allowedFolders?: string[];
  /** Text to read in place of these files, by absolute path. */
  unsaved?: Record<string, string>;
  /** Data is read straight into it. */
  arena?: Arena;
  cache?: DataCache;
}

export function createDataSource(options: DataSourceOptions): DataSource & TableSource {
  return new FileDataSource(
    new DataPaths(options.modelFile, options.allowedFolders),
    options.cache ?? new DataCache(),
    options.arena,
    options.unsaved,
  );
}

class FileDataSource implements DataSource, TableSource {
  readonly requestedFiles = new Set<string>();
  readSeconds = 0;
  private readonly memory: DataMemory;

  constructor(
    private readonly paths: DataPaths,
    private readonly cache: DataCache,
    private readonly arena?: Arena,
    private readonly unsaved: Record<string, string> = {},
  ) {
    this.memory = createDataMemory(arena);
  }

  load(request: LoadRequest): LoadedData {
    const { content, warnings } = this.reading("load", request, (file, context) => file.read(request, context));
    return { matrix: content, warnings };
  }

  table(request: TableRequest): LoadedTable {
    const { content, warnings, place } = this.reading(
      "table",
      request,
      (file, context) =>
        file.readTable?.(request, context) ?? tableOfMatrix(file.read(request, context), context.reserveTable),
    );
    const { rows, columns, hasHeader, describe, find } = content;
    return {
      rows,
      columns,
      hasHeader,
      warnings,
      textOf: (column) => textOfColumn(columns[column]),
      locate: (row, column) => {
        const found = find && attempt(() => this.withContent(place, (file) => find(file, row, column)));
        return {
          description: `${request.path}: ${describe(row, column)}`,
          place: found && { file: place.file, ...found },
        };
      },
    };
  }

  describe(path: string): { columns: string[]; names: string[] } {
    const nothing = { columns: [], names: [] };
    try {
      return withInputFile(this.paths.locate(path).real, LIMITS.fileBytes, (source) => {
        const isSmall = source.size <= QUICK_READ_BYTES;
        if (!isSmall && (isGzip(source) || /\.json$/i.test(path) || readBytes(source, 0, 1)[0] >= 0xfe)) return nothing;
        const file = openDataFile(source, { path });
        return { columns: isSmall || !file.names ? (file.columnNames?.() ?? []) : [], names: file.names?.() ?? [] };
      });
    } catch (error) {
      if (error instanceof DataError) return nothing;
      throw error;
    }
  }

  list(folder: string): { name: string; isFolder: boolean }[] {
    return this.namesIn(folder).flatMap((name) => {
      const stats = attempt(() => statSync(this.paths.locate(join(folder, name)).real));
      const isFolder = stats?.isDirectory() ?? false;
      return isFolder || (stats?.isFile() && DATA_FILE_NAME.test(name)) ? [{ name, isFolder }] : [];
    });
  }

  private namesIn(folder: string): string[] {
    const names = attempt(() => readdirSync(this.paths.locate(folder).real)) ?? [];
    return names.filter((name) => !name.startsWith(".")).sort();
  }

  private nearbyFile(path: string): string {
    const portable = path.replaceAll("\\", "/");
    const wanted = basename(portable);
    const others = this.namesIn(dirname(portable)).filter((name) => name !== wanted);
    return suggestion(wanted, others) || " A path is relative to the model's folder.";
  }

  /** Finds the file, reads it or takes it from the cache, and names it in every message. */
  private reading<Content extends Reading["content"]>(
    kind: "load" | "table",
    request: LoadRequest & TableRequest,
    read: (file: DataFile, context: ReadContext) => Content,
  ): { content: Content; warnings: Reading["warnings"]; place: FilePlace } {
    const start = performance.now();
    const { path, name, columns, header, channel, keys } = request;
    let file = path;
    try {
      const place = this.paths.locate(path);
      this.requestedFiles.add((file = place.file));
      const key = JSON.stringify([kind, place.real, name, columns, header, channel, keys]);
      const readAfresh = (): LoadOutcome => this.readFile(place, request, read);
      const outcome = this.arena
        ? this.cache.whileArenaLasts(key, this.arena, readAfresh)
        : this.cache.untilChanged(key, this.unsaved[file] ?? versionOf(place.real), readAfresh);
      if (outcome instanceof DataError) throw outcome;
      const warnings = outcome.warnings.map(({ code, message }) => ({ code, message: `${path}: ${message}` }));
      // The key holds the kind, so what is cached under it is of that kind.
      return { content: outcome.content as Content, warnings, place };
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      const { code, message, argument, place } = error;
      const hint = code === "file-not-found" ? this.nearbyFile(path) : "";
      throw new DataError(code, `${path}: ${message}${hint}`, argument, place && { ...place, file });
    } finally {
      this.readSeconds += (performance.now() - start) / 1000;
    }
  }

  /** Reads the unsaved text if there is one, and otherwise the file. */
  private withContent<Result>({ file, real }: FilePlace, read: (source: ByteSource) => Result): Result {
    const text = this.unsaved[file] as string | undefined;
    return text === undefined ? withInputFile(real, LIMITS.fileBytes, read) : read(sourceOfBytes(Buffer.from(text)));
  }

  private readFile(
    place: FilePlace,
    request: LoadRequest,
    read: (file: DataFile, context: ReadContext) => Reading["content"],
  ): LoadOutcome {
    const warnings: Reading["warnings"] = [];
    const context: ReadContext = { ...this.memory, warn: (code, message) => void warnings.push({ code, message }) };
    try {
      return this.withContent(place, (source) => {
        const file = openDataFile(source, request);
        checkArguments(file, request);
        return { content: read(file, context), warnings };
      });
    } catch (error) {
      // These depend on more than the file, so they must not be remembered with it.
      if (!(error instanceof DataError) || ["file-unreadable", "file-too-large"].includes(error.code)) throw error;
      return error;
    }
  }
}

/** An argument that the format has no use for is a misunderstanding, so it is not passed over. */
function checkArguments(file: DataFile, { name, header, channel }: LoadRequest): void {
  if (name !== undefined && !file.names) {
    const message = "The file holds one array, so there is nothing for name to pick. A column is picked with columns.";
    throw new DataError("unknown-array", message, "name");
  }
  if (channel !== undefined && !file.hasChannels)
    throw new DataError("unknown-channel", "The file is not a picture, so it has no channels.", "channel");
  if (header !== undefined && file.header !== "maybe" && header !== (file.header === "always"))
    throw new DataError(
      "unsupported-data",
      `A file of this format ${header ? "never" : "always"} has a header.`,
      "header",
    );
}

/** The change time moves even when a tool puts the modification time back. */
export function versionOf(path: string): string {
  const stats = attempt(() => statSync(path, { bigint: true }));
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : "missing";
}
