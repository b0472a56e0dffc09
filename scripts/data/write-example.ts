/**
 * Writes the tutorial's synthetic observations to examples/: noisy Rayleigh phase curves at twelve stations, over a
 * basin and a Moho step. The Earth is made of constant layers, which the inversion's splines cannot match exactly.
 *
 *     deno run -A scripts/data/write-example.ts
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { emptyLayers } from "../../src/forward/layers.ts";
import { predict } from "../../src/forward/prediction.ts";
import { brocherDensity, brocherVp, mantleDensity } from "../../src/inversion/rock-scaling.ts";
import { Random } from "../../src/numerics/random.ts";

const FOLDER = new URL("../../examples/", import.meta.url);
const SEED = 1;
const NOISE_KM_S = 0.01;
const PERIODS = [3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 26, 30, 35, 40, 50, 60, 80];
const LATITUDES = { N: 39.3, S: 38.7 };
/** From west to east. Both rows of stations stand on the same columns. */
const COLUMNS = [
  { lon: -112.0, sedimentKm: 0.3, mohoKm: 30 },
  { lon: -111.2, sedimentKm: 3, mohoKm: 30 },
  { lon: -110.4, sedimentKm: 1.5, mohoKm: 30 },
  { lon: -109.6, sedimentKm: 0.3, mohoKm: 44 },
  { lon: -108.8, sedimentKm: 0.3, mohoKm: 44 },
  { lon: -108.0, sedimentKm: 0.3, mohoKm: 44 },
];

type Row = [thickness: number, vp: number, vs: number, density: number];

/** Sediment, three equal layers of crust, and the mantle, rounded as they are written. */
function trueLayers(sedimentKm: number, mohoKm: number): Row[] {
  const rock = (km: number, vp: number, vs: number): Row => [km, vp, vs, brocherDensity(vp)];
  const rows: Row[] = [
    rock(sedimentKm, brocherVp(2), 2),
    ...[3.4, 3.6, 3.8].map((vs) => rock((mohoKm - sedimentKm) / 3, 1.75 * vs, vs)),
    [0, 1.75 * 4.45, 4.45, mantleDensity(4.45, 3.35)],
  ];
  return rows.map((row) => row.map((value) => Number(value.toFixed(2))) as Row);
}

function rayleighPhase(rows: Row[]): number[] {
  const layers = emptyLayers(rows.length);
  layers.count = rows.length;
  [layers.thickness, layers.vp, layers.vs, layers.density].forEach((column, i) =>
    column.set(rows.map((row) => row[i]!))
  );
  return predict(layers, { periods: PERIODS, spherical: true }).rayleighPhase as number[];
}

function write(name: string, lines: string[]): void {
  writeFileSync(new URL(name, FOLDER), lines.join("\n") + "\n");
}

const stations = Object.entries(LATITUDES).flatMap(([row, lat]) =>
  COLUMNS.map((column, i) => ({ id: `${row}${i + 1}`, lat, ...column }))
);

mkdirSync(new URL("phase", FOLDER), { recursive: true });
write("stations.csv", [
  "# Synthetic stations",
  "station,lon,lat",
  ...stations.map(({ id, lon, lat }) => `${id},${lon},${lat}`),
]);
for (const { id, sedimentKm, mohoKm } of stations) {
  const random = new Random(SEED, id);
  write(`phase/${id}.txt`, [
    `# Synthetic Rayleigh phase velocity. True sediment ${sedimentKm} km, true Moho ${mohoKm} km.`,
    "period velocity sd",
    ...rayleighPhase(trueLayers(sedimentKm, mohoKm)).map((exact, i) =>
      `${PERIODS[i]} ${random.normal(exact, NOISE_KM_S).toFixed(3)} ${NOISE_KM_S}`
    ),
  ]);
}
const basin = COLUMNS[1]!;
write("layers.txt", [
  "# The synthetic Earth under stations N2 and S2",
  "thickness vp vs density",
  ...trueLayers(basin.sedimentKm, basin.mohoKm).map((row) => row.join(" ")),
]);
