/**
 * Inverts real stations with the default options, and sets each Moho beside a published one.
 *
 *     deno run -A scripts/checks/real-stations.ts DATA [STATION...]
 *
 * DATA holds observations/joint-shen-q22a and observations/joint-alaska (github.com/NoisyLeon/pyMCinv), and
 * models/moho-ears.
 */
import { join } from "node:path";
import { band } from "../../src/inversion/fits.ts";
import type { Observations, StationData } from "../../src/observations/station-data.ts";
import { invertOnThreads } from "../../src/workflows/invert/chains.ts";

export function realStations(folder: string): [id: string, data: StationData, published: string][] {
  const lines = (path: string): string[] => Deno.readTextFileSync(join(folder, path)).trim().split("\n");

  function read(path: string, columns: [x: number, value: number, sd: number]): Observations {
    const rows = lines(join("observations", path)).filter((line) => !line.startsWith("#"));
    const [x, value, sd] = columns.map((i) => rows.map((row) => Number(row.trim().split(/\s+/)[i])));
    return { x: x!, value: value!, sd: sd! };
  }

  function ears(network: string, code: string): string {
    const row = lines("models/moho-ears/ears_sta_summary.csv").find((line) =>
      line.startsWith(`${network},${code},`)
    );
    const [thickness, sd, vpvs] = row!.split(",").slice(5);
    return `EARS ${thickness} +- ${sd}, Vp/Vs ${vpvs}`;
  }

  const ray = { rayParameter: 0.06, gaussian: 2.5 };
  const rayleighPhase = read("joint-shen-q22a/Q22A.com.txt", [0, 1, 2]);
  const published = `Shen 49 +- 2.3 km; ${ears("TA", "Q22A")}`;
  return [
    ["Q22A", { rayleighPhase, rf: [{ ...read("joint-shen-q22a/in.rf", [0, 1, 2]), ...ray }] }, published],
    ["Q22A-dispersion", { rayleighPhase }, published],
    ...["CAST", "DIV", "WRH"].map((code): [string, StationData, string] => [code, {
      rayleighPhase: read(`joint-alaska/AK.${code}.ph.disp`, [0, 2, 3]),
      rf: [{ ...read(`joint-alaska/AK.${code}.rf`, [2, 3, 4]), ...ray }],
    }, ears("AK", code)]),
  ];
}

if (import.meta.main) {
  const [folder, ...chosen] = Deno.args;
  if (!folder) {
    console.error("Usage: real-stations.ts DATA [STATION...]");
    Deno.exit(2);
  }
  for (
    const [id, data, beside] of realStations(folder).filter(([id]) =>
      chosen.length === 0 || chosen.includes(id)
    )
  ) {
    const began = performance.now();
    const { surfaces, inversion } = await invertOnThreads({ id, lon: 0, lat: 0, data, seed: 1 }, {
      threads: 2,
    });
    const { converged, rhat, ess, steps, fits, warnings } = inversion!;
    const moho = surfaces.moho!.kind === "draws" ? [...surfaces.moho!.value] : [];
    const mean = moho.reduce((sum, depth) => sum + depth) / moho.length;
    const sd = Math.sqrt(moho.reduce((sum, depth) => sum + (depth - mean) ** 2, 0) / (moho.length - 1));
    const { lower, upper } = band(moho);
    console.log([
      `${id}: Moho ${mean.toFixed(1)} +- ${sd.toFixed(1)} km, 90% in ${lower.toFixed(1)} to ${
        upper.toFixed(1)
      }`,
      beside,
      ...Object.entries(fits).map(([name, { misfit, noiseScale }]) =>
        `${name}: misfit ${misfit.toFixed(2)}, noise scale ${noiseScale.median.toFixed(2)}`
      ),
      `${converged ? "converged" : "NOT converged"}: R-hat ${rhat?.toFixed(3)}, ESS ${ess?.toFixed(0)}, ` +
      `${steps} steps, ${((performance.now() - began) / 1000).toFixed(1)} s`,
      ...warnings,
    ].join("\n  "));
  }
}
