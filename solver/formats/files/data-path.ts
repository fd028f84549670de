import { existsSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import { DataError } from "../../model/data-source";
import { attempt } from "./attempt";
import { otherReadings } from "./decode-text";

const MOST_LINKS = 40;
const LONGEST_PATH = 4096;

/** `file` is the path as the user knows it, and `real` is what to open. */
export interface FilePlace {
  file: string;
  real: string;
}

/** Turns the paths written in a model into files, and keeps them inside the allowed folders. */
export class DataPaths {
  constructor(
    private readonly modelFile: string,
    private readonly allowedFolders?: string[],
  ) {}

  private get folder(): string {
    return dirname(resolve(this.modelFile));
  }

  /** @throws DataError for a place that is not allowed, in the same words whether or not anything is there */
  locate(written: string): FilePlace {
    if (written.length > LONGEST_PATH || written.includes("\0"))
      throw new DataError("file-not-found", "This is not a file's path.");
    const first = this.allowedPlace(resolve(this.folder, written.replaceAll("\\", "/")));
    if (!first) {
      const message =
        "The path leads outside the folders that this model may read. In an untrusted workspace, load stays inside the workspace.";
      throw new DataError("outside-workspace", message);
    }
    if (existsSync(first.real)) return first;
    const others = otherSpellings(written).map((spelling) => this.allowedPlace(resolve(this.folder, spelling)));
    return others.find((place) => place && existsSync(place.real)) ?? first;
  }

  private allowedPlace(file: string): FilePlace | undefined {
    if (!this.allowedFolders) return { file, real: file };
    const folders = this.allowedFolders.map((folder) => resolve(folder));
    // On Windows, merely looking at a path on another machine would contact that machine.
    if (!folders.some((folder) => isInside(parse(folder).root, file))) return undefined;
    const real = followLinks(file);
    if (real === undefined) return undefined;
    return folders.some((folder) => isInside(followLinks(folder) ?? folder, real)) ? { file, real } : undefined;
  }
}

/** A backslash may be part of a name, macOS stores an accent apart from its letter, and a code page may be misjudged. */
function otherSpellings(written: string): string[] {
  const portable = written.replaceAll("\\", "/");
  return [...new Set([written, portable.normalize("NFC"), portable.normalize("NFD"), ...otherReadings(portable)])];
}

function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** Like `realpath`, but it also follows links to places that do not exist. Nothing for a loop of links. */
function followLinks(path: string, budget = { linksLeft: MOST_LINKS }): string | undefined {
  const real = attempt(() => realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const parent = followLinks(dirname(path), budget);
  if (parent === undefined) return undefined;
  const place = join(parent, basename(path));
  const target = attempt(() => readlinkSync(place));
  if (target === undefined) return place;
  return budget.linksLeft-- > 0 ? followLinks(resolve(parent, target), budget) : undefined;
}
