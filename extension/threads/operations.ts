import { basename } from "node:path";
import { createDataSource, type DataSourceOptions } from "../../solver/formats/data-source";
import { readModelText } from "../../solver/formats/model-file";
import { completeData, type DataQuery } from "../../solver/language/service/data-completion";
import { DataError } from "../../solver/model/data-source";
import type { SweepPlan } from "../../solver/model/report";
import { runAnalyze } from "../../solver/run/analyze";
import { runCheck } from "../../solver/run/check";
import { EditedModel } from "../../solver/run/edited-model";
import { runRelax } from "../../solver/run/relax";
import type { RunHooks, RunRequest } from "../../solver/run/request";
import { runSweep } from "../../solver/run/sweep";
import { toGrey, type GreyLevels } from "../results/grey-levels";

/** Everything that reads a file or computes, and so must stay off the extension host's own thread. */
export const OPERATIONS = {
  check: runCheck,
  solve: new EditedModel().solve,
  analyze: runAnalyze,
  relax: runRelax,
  sweep: ({ plan, ...request }: RunRequest & { plan: SweepPlan }, hooks: RunHooks) => runSweep(request, plan, hooks),
  completeData: ({ query, ...place }: Pick<DataSourceOptions, "modelFile" | "allowedFolders"> & { query: DataQuery }) =>
    completeData(query, createDataSource(place)),
  readText,
  readPictures,
};

/** The grey levels of those of these files that can be read. */
function readPictures({
  files,
  ...place
}: Pick<DataSourceOptions, "modelFile" | "allowedFolders"> & { files: string[] }): GreyLevels[] {
  const data = createDataSource(place);
  return files.flatMap((path) => {
    try {
      const { matrix } = data.load({ path });
      return matrix.kind === "dense" ? toGrey(basename(path), [matrix.rows, matrix.cols], matrix.values) : [];
    } catch (error) {
      if (error instanceof DataError) return [];
      throw error;
    }
  });
}

/** The start of a model file's text, gunzipped and decoded. */
function readText({ file, length }: { file: string; length: number }): { text: string } | { fault: string } {
  try {
    return { text: readModelText(file).slice(0, length) };
  } catch (error) {
    if (error instanceof DataError) return { fault: error.message };
    throw error;
  }
}
