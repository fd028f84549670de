import { DataError, type LoadRequest } from "../model/data-source";
import { LIMITS } from "../model/limits";
import { jsonFile } from "./arrays/json";
import { libsvmFile, looksLikeLibsvm } from "./arrays/libsvm";
import { matFile } from "./arrays/mat";
import { matrixMarketFile } from "./arrays/matrix-market";
import { npyFile } from "./arrays/npy";
import { npzFile } from "./arrays/npz";
import type { DataFile } from "./data-file";
import { readBytes, unzipped, type ByteSource } from "./files/byte-source";
import { narrowText } from "./files/decode-text";
import { ZipArchive } from "./files/zip";
import { parquetFile } from "./parquet";
import { decodeJpeg } from "./pictures/jpeg";
import { pictureFile } from "./pictures/picture";
import { decodePng } from "./pictures/png";
import { textTableFile } from "./table/text-table";
import { workbookFile } from "./xlsx/workbook";

/** For completion. Any other name is read as a table, unless its bytes say otherwise. */
export const DATA_FILE_NAME =
  /\.(csv|tsv|tab|txt|dat|data|prn|xls[xm]|npy|npz|mtx|mm|mat|json|parquet|pq|png|jpe?g|libsvm|svm|svmlight)(\.gz)?$/i;

/** How files start that people may well try to load, with what to do instead. */
const UNSUPPORTED: [start: string, advice: string][] = [
  ["\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password. Save it as .xlsx or CSV"],
  ["\x89HDF", "HDF5. Save the array as .npy or as a level 5 .mat file"],
  ["MATLAB 7.3", "a MATLAB 7.3 file, which is HDF5. Save it with the option -v7"],
  ["ARROW1", "Feather or Arrow. Save it as Parquet or CSV"],
  ["GIF8", "a GIF picture. Save it as PNG"],
  ["II*\0", "a TIFF picture. Save it as PNG"],
  ["MM\0*", "a TIFF picture. Save it as PNG"],
  ["version https://git-lfs", "a Git LFS pointer, not the data. Run git lfs pull"],
];

/** The content decides the format where it can, since files are often misnamed. */
export function openDataFile(packed: ByteSource, { path, name, columns }: LoadRequest): DataFile {
  const source = unzipped(packed, LIMITS.fileBytes);
  const extension = DATA_FILE_NAME.exec(path)?.[1].toLowerCase() ?? "";
  const start = readBytes(source, 0, 128).toString("latin1");
  const unsupported = UNSUPPORTED.find(([signature]) => start.startsWith(signature));
  if (unsupported) throw new DataError("unsupported-data", `The file is ${unsupported[1]}.`);
  if (start.startsWith("\x93NUMPY")) return npyFile(source);
  if (start.startsWith("PK\x03\x04") || start.startsWith("PK\x05\x06")) return archiveFile(new ZipArchive(source));
  if (["\0\x01IM", "\x01\0MI"].includes(start.slice(124))) return matFile(source);
  // A header such as PAR1,PAR2 starts with the same letters.
  if (/^PAR[1E]/.test(start) && start.includes("\0")) return parquetFile(source);
  if (start.startsWith("\x89PNG\r\n\x1a\n")) return pictureFile(() => decodePng(readBytes(source)));
  if (start.startsWith("\xff\xd8\xff")) return pictureFile(() => decodeJpeg(readBytes(source)));
  if (["npy", "npz", "xlsx", "xlsm", "mat", "parquet", "pq", "png", "jpg", "jpeg"].includes(extension)) {
    const advice = extension === "mat" ? " Only MATLAB level 5 is read: save it with the option -v7." : "";
    throw new DataError("file-damaged", `The file does not start as a .${extension} file does.${advice}`);
  }
  if (extension === "json") return jsonFile(source);
  const text = narrowText(source);
  // A table whose columns are picked may have times of day, such as 12:30, in the others.
  if (extension.includes("svm") || ((name !== undefined || !columns) && looksLikeLibsvm(text))) return libsvmFile(text);
  const isMatrixMarket = /^\s*%+MatrixMarket/i.test(readBytes(text, 0, 64).toString("latin1"));
  return isMatrixMarket || extension === "mtx" || extension === "mm" ? matrixMarketFile(text) : textTableFile(text);
}

function archiveFile(archive: ZipArchive): DataFile {
  if (archive.has("xl/workbook.xml")) return workbookFile(archive);
  if (archive.names.every((name) => name.endsWith(".npy"))) return npzFile(archive);
  const message = "The file is a zip archive, but neither .xlsx nor .npz. Unpack it, or save it as .xlsx or CSV.";
  throw new DataError("unsupported-data", message);
}
