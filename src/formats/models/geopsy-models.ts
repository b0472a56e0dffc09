/** Geopsy's layered models: for each, the number of layers, then rows of thickness, Vp, Vs and density in SI units. */
import { InputError } from "../../errors.ts";
import { headText, type SourceFile } from "../archive/source-file.ts";
import { looseRows } from "../table/lines.ts";

export function isGeopsyModels(file: SourceFile): boolean {
  const text = headText(file).replace(/^\s*#.*$/gm, "");
  const [, vp, vs, density] =
    /^\s*\d+[ \t]*[\r\n]\s*[\d.e+-]+[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)/i.exec(text) ?? [];
  return Number(vp) > Number(vs) && Number(vp) > 30 && Number(density) > 500;
}

/** As the plain table, a draw a model, on the same lines. Q is left out: Geopsy's manuals differ on its order. */
export function geopsyModelsAsTable(bytes: Uint8Array, file: string, warnings: string[]): string {
  const lines: string[] = [];
  let [models, remaining] = [0, 0];
  const rows = looseRows(bytes, file).filter(({ cells }) => cells.length > 0);
  for (const { numbers = [], line } of rows) {
    const isCount = remaining === 0;
    if (
      isCount
        ? !(numbers.length === 1 && Number.isInteger(numbers[0]) && numbers[0]! > 0)
        : numbers.length < 4
    ) {
      const wanted = isCount ? "the number of layers of the next model" : "thickness, Vp, Vs and density";
      throw new InputError(`the row must be ${wanted}`, { file, line });
    }
    remaining = isCount ? numbers[0]! : remaining - 1;
    if (isCount) models++;
    else lines[line - 1] = [models, remaining === 0 ? 0 : numbers[0], ...numbers.slice(1, 4)].join();
  }
  if (remaining > 0) throw new InputError("the last model is cut short", { file, line: rows.at(-1)!.line });
  lines[0] = "draw,thickness (m),vp (m/s),vs (m/s),density (kg/m3)";
  if (models > 1) {
    warnings.push(
      `Geopsy's ${models} models are read as draws of equal weight. They come from a search and not from a sampler, ` +
        "so their spread depends on how many were kept, and is no posterior.",
    );
  }
  const table = `${lines.join("\n")}\n`;
  // One model has no spread, which is not the same as a spread of 0.
  return models > 1 ? table : table.replace(/^\w+,/gm, "");
}
