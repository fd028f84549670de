import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Arena } from "../linalg/heap";
import { DataError, type DataSource, type LoadedData, type LoadRequest } from "../model/data-source";
import { LIMITS } from "../model/limits";

import { DataCache, type LoadOutcome } from "./data-cache";
import { suggestion, type ReadContext } from "./data-file";
import { createDataMemory, type DataMemory } from "./data-memory";
import { attempt } from "./files/attempt";
import { isGzip, readBytes, sourceOfBytes, type ByteSource } from "./files/byte-source";
import { DataPaths } from "./files/data-path";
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

export function createDataSource(options: DataSourceOptions): DataSource {
  return new FileDataSource(
    new DataPaths(options.modelFile, options.allowedFolders),
    options.cache ?? new DataCache(),
    options.arena,
    options.unsaved,
  );
}

class FileDataSource implements DataSource {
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
    const start = performance.now();
    const { path } = request;
    let file = path;
    try {
      const place = this.paths.locate(path);
      this.requestedFiles.add((file = place.file));
      const { matrix, warnings } = this.loadCached(place.real, request, this.unsaved[file]);
      return { matrix, warnings: warnings.map(({ code, message }) => ({ code, message: `${path}: ${message}` })) };
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      const { code, message, argument, place } = error;
      const hint = code === "file-not-found" ? this.nearbyFile(path) : "";
      throw new DataError(code, `${path}: ${message}${hint}`, argument, place && { ...place, file });
    } finally {
      this.readSeconds += (performance.now() - start) / 1000;
    }
  }

  describe(path: string): { columns: string[]; names: string[] } {
    const nothing = { columns: [], names: [] };
    try {
      return withInputFile(this.paths.locate(path).real, LIMITS.fileBytes, (source) => {
        const isSmall = source.size <= QUICK_READ_BYTES;
        if (!isSmall && (isGzip(source) || /\.json$/i.test(path) || readBytes(source, 0, 1)[0] >= 0xfe)) return nothing;
        const file = openDataFile(source, path);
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

  private loadCached(real: string, request: LoadRequest, text?: string): LoadedData {
    const key = JSON.stringify([real, request.name, request.columns]);
    const read = (): LoadOutcome => this.read(real, request, text);
    const outcome = this.arena
      ? this.cache.whileArenaLasts(key, this.arena, read)
      : this.cache.untilChanged(key, text ?? versionOf(real), read);
    if (outcome instanceof DataError) throw outcome;
    return outcome;
  }

  private read(real: string, request: LoadRequest, text?: string): LoadOutcome {
    const warnings: LoadedData["warnings"] = [];
    const context: ReadContext = {
      ...this.memory,
      warn: (code, message) => void warnings.push({ code, message }),
    };
    try {
      return withContent(real, text, (source) => {
        const file = openDataFile(source, request.path);
        if (request.name === undefined || file.names) return { matrix: file.read(request, context), warnings };
        const message =
          "The file holds one array, so there is nothing for name to pick. A column is picked with columns.";
        throw new DataError("unknown-array", message, "name");
      });
    } catch (error) {
      // These depend on more than the file, so they must not be remembered with it.
      if (!(error instanceof DataError) || ["file-unreadable", "file-too-large"].includes(error.code)) throw error;
      return error;
    }
  }
}

/** Reads the unsaved text if there is one, and otherwise the file. */
function withContent<Result>(path: string, text: string | undefined, read: (source: ByteSource) => Result): Result {
  return text === undefined ? withInputFile(path, LIMITS.fileBytes, read) : read(sourceOfBytes(Buffer.from(text)));
}

/** The change time moves even when a tool puts the modification time back. */
function versionOf(path: string): string {
  const stats = attempt(() => statSync(path, { bigint: true }));
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : "missing";
}
