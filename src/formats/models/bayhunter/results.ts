import { InputError, listNames } from "../../../errors.ts";
import type { Posterior } from "../../../posterior/posterior.ts";
import { thin } from "../../../posterior/thin.ts";
import { baseName, folderName, type SourceFile } from "../../archive/source-file.ts";
import type { Format, Part } from "../format.ts";
import { isNpy, type Matrix, readNpy } from "./npy.ts";
import { placeResults } from "../place-by-name.ts";
import { type Place, positionInName } from "../../places/position.ts";
import type { ReadOptions } from "../read-options.ts";
import { readNuclei, voronoiProfile } from "./nuclei.ts";

const RESULT = /^(.*)(models|weights|vpvs|likes|misfits|noise)\.npy$/;
const OUTLIERS = ["outliers.dat", "outlier.dat"];

/** The output folder of BayHunter (Dreiling & Tilmann, 2019). Each folder is one station. */
export const bayHunter: Format = {
  claim(files) {
    const folders = new Set(files.filter(isArray).map(({ name }) => folderName(name)));
    const near = new Set([...folders, ...[...folders].map(folderName)]);
    // Inputs and starting models lie beside the results, and are not draws.
    const isPlaced = ({ name, head }: SourceFile): boolean =>
      positionInName(baseName(name)) !== undefined || /\blat(itude)?\b/i.test(new TextDecoder().decode(head));
    return files.filter((file) => isArray(file) || (near.has(folderName(file.name)) && !isPlaced(file)));
  },

  companions(name) {
    const [, stem, kind] = RESULT.exec(name) ?? [];
    return kind === "models" ? [`${stem}weights.npy`, `${stem}vpvs.npy`, ...OUTLIERS] : [];
  },

  async *read(files, options) {
    const warnings: string[] = [];
    const isUsed = (file: SourceFile): boolean => isArray(file) || OUTLIERS.includes(baseName(file.name));
    const unread = files.filter((file) => !isUsed(file)).map(({ name }) => baseName(name));
    if (unread.length > 0) warnings.push(`Not read, beside BayHunter's results: ${listNames(unread)}.`);
    const runs = [...Map.groupBy(files.filter(isUsed), ({ name }) => folderName(name)).values()]
      .filter((run) => run.some(isArray));
    const places = placeResults(runs.map((run) => run.find(isArray)!.name), options, warnings);
    for (const [i, run] of runs.entries()) yield await readRun(run, places[i]!, options, warnings.splice(0));
  },
};

function isArray({ name, head }: SourceFile): boolean {
  return isNpy(head) || baseName(name).endsWith(".npy");
}

async function readRun(
  run: SourceFile[],
  place: Place,
  options: ReadOptions,
  warnings: string[],
): Promise<Part> {
  const chains = await chooseChains(run, warnings);
  const weightFiles = chains.map((chain) => companion(run, chain, "weights"));
  const weighted = weightFiles.some(Boolean) || run.some(({ name }) => /_p2weights\.npy/.test(name));
  const hasRatios = chains.every((chain) => companion(run, chain, "vpvs"));
  if (!hasRatios && chains.some((chain) => companion(run, chain, "vpvs"))) {
    warnings.push("Vp/Vs is left out, because some chains have no vpvs file.");
  }
  if (!weighted && !hasRatios) {
    warnings.push(
      "There is no weights file, so the draws count equally. Older BayHunter output needs its weights.",
    );
  }

  const [nuclei, weights, ratios]: [Float32Array[], number[], number[]] = [[], [], []];
  for (const [i, chain] of chains.entries()) {
    if (weighted && !weightFiles[i]) {
      throw new InputError("has no weights file, although other chains have", { file: chain.name });
    }
    const models = readNpy(await chain.bytes(), chain.name);
    const weight = await readPerDraw(weightFiles[i], models);
    const ratio = await readPerDraw(hasRatios ? companion(run, chain, "vpvs") : undefined, models);
    for (let row = 0; row < models.rows; row++) {
      const model = readNuclei(models, row, chain.name);
      if (model.length === 0) {
        warnings.push(`Rows of ${baseName(chain.name)} that hold only NaN are left out.`);
      } else if (weight(row) > 0) {
        nuclei.push(model);
        weights.push(weight(row));
        ratios.push(ratio(row));
      }
    }
  }
  const file = chains[0]!.name;
  if (nuclei.length === 0) throw new InputError("holds no model", { file });
  const station: Posterior = {
    ...place,
    ...(weighted && { weights: Float32Array.from(weights) }),
    profiles: { vs: voronoiProfile(nuclei, options.maxDepthKm, file, warnings) },
    surfaces: hasRatios ? { vpvs: { kind: "draws", value: Float32Array.from(ratios) } } : {},
  };
  return { file, stations: [thin(station)], units: { vs: "km/s", ...(hasRatios && { vpvs: "" }) }, warnings };
}

/** The merged file if there is one, since it already leaves out rejected chains; otherwise the main phases. */
async function chooseChains(run: SourceFile[], warnings: string[]): Promise<SourceFile[]> {
  const kindOf = ({ name }: SourceFile): string | undefined => RESULT.exec(baseName(name))?.[2];
  // A file may be there both plain and gzipped.
  const arrays = [...new Map(run.filter(isArray).map((file) => [baseName(file.name), file])).values()];
  const [named, others] = [
    arrays.filter((file) => kindOf(file) === "models"),
    arrays.filter((f) => !kindOf(f)),
  ];
  if (named.length === 0 && others.length === 1) return others;
  if (others.length > 0) warnings.push(`Not read: ${listNames(others.map(({ name }) => baseName(name)))}.`);

  const merged = named.filter(({ name }) => baseName(name) === "c_models.npy");
  if (merged.length > 0) return merged;
  const main = named.filter(({ name }) => !baseName(name).endsWith("_p1models.npy"));
  if (main.length === 0) {
    const found = named.length > 0 ? "is burn-in, not the posterior" : "holds no BayHunter models";
    throw new InputError(`${found}; give c_models.npy or the cNNN_p2models.npy files`, {
      file: (named[0] ?? arrays[0]!).name,
    });
  }
  const outliers = await readOutliers(run);
  const rejected = main.filter(({ name }) => outliers.has(Number(/^c(\d+)_p2/.exec(baseName(name))?.[1])));
  if (rejected.length === 0) return main;
  const names = listNames(rejected.map(({ name }) => baseName(name)));
  if (rejected.length === main.length) {
    warnings.push(`BayHunter lists every chain given as an outlier: ${names}.`);
    return main;
  }
  warnings.push(`Chains that BayHunter lists as outliers are left out: ${names}.`);
  return main.filter((chain) => !rejected.includes(chain));
}

async function readOutliers(run: SourceFile[]): Promise<Set<number>> {
  const chains = new Set<number>();
  for (const file of run.filter(({ name }) => OUTLIERS.includes(baseName(name)))) {
    new TextDecoder().decode(await file.bytes()).split(/\r\n?|\n/).forEach((text, i) => {
      const first = text.trim().split(/\s/)[0]!;
      if (first === "" || first.startsWith("#")) return;
      if (!Number.isInteger(Number(first))) {
        throw new InputError(`"${first.slice(0, 40)}" is not a chain number`, {
          file: file.name,
          line: i + 1,
        });
      }
      chains.add(Number(first));
    });
  }
  return chains;
}

function companion(run: SourceFile[], chain: SourceFile, kind: string): SourceFile | undefined {
  const stem = RESULT.exec(baseName(chain.name))?.[1];
  return stem === undefined ? undefined : run.find(({ name }) => baseName(name) === `${stem}${kind}.npy`);
}

/** One number for each row of the models, or 1 without a file. */
async function readPerDraw(file: SourceFile | undefined, models: Matrix): Promise<(row: number) => number> {
  if (!file) return () => 1;
  const values = readNpy(await file.bytes(), file.name);
  if (values.rows !== models.rows || values.columns !== 1) {
    throw new InputError(`has ${values.rows} by ${values.columns} values for ${models.rows} models`, {
      file: file.name,
    });
  }
  return (row) => {
    const value = values.at(row, 0);
    if (value === 0 || (value > 1e-30 && value < 1e30)) return value;
    throw new InputError(`row ${row + 1} holds ${value}, where a positive number is needed`, {
      file: file.name,
    });
  };
}
