/** Maps of several periods as one model. */
import { max, min, range, sort } from "d3-array";
import { InputError } from "../errors.ts";
import type { GridModel, GridVariable } from "../volume/grid-model.ts";
import type { Lattice } from "./lattice.ts";
import type { Plane, VelocityMap } from "./velocity-map.ts";

export const VARIABLE = "phase_velocity";

/** The model's variables, and where a map keeps each. */
const VARIABLES: Record<string, { unit: string; of(map: VelocityMap): Plane | undefined }> = {
  [VARIABLE]: { unit: "km/s", of: (map) => map },
  anisotropy_cos: { unit: "%", of: ({ anisotropy }) => anisotropy?.[0] },
  anisotropy_sin: { unit: "%", of: ({ anisotropy }) => anisotropy?.[1] },
  anisotropy_averaged_cos: { unit: "%", of: ({ averagedAnisotropy }) => averagedAnisotropy?.[0] },
  anisotropy_averaged_sin: { unit: "%", of: ({ averagedAnisotropy }) => averagedAnisotropy?.[1] },
  rhat: { unit: "", of: ({ rhat }) => rhat },
};

interface PeriodPlanes {
  period: number;
  lattice: Lattice;
  planes: Record<string, Plane | undefined>;
}

/** Undefined for a grid that is not a set of maps as `withPeriod` makes them. */
export function latticeOf(
  { axis, variables, lon, lat, columns, rows, projected }: GridModel,
): Lattice | undefined {
  const isMaps = variables[VARIABLE] &&
    Object.keys(variables).every((name) => Object.hasOwn(VARIABLES, name));
  if (axis?.name !== "period" || projected || !isMaps) return undefined;
  const step = Number(((lon.at(-1)! - lon[0]!) / (columns - 1)).toPrecision(10));
  const [firstColumn, firstRow] = [Math.round(lon[0]! / step), Math.round(lat[0]! / step)];
  const isEven = (values: number[], first: number): boolean =>
    values.every((value, i) => Math.abs(value / step - first - i) < 1e-3);
  return isEven(lon, firstColumn) && isEven(lat, firstRow)
    ? { step, firstColumn, firstRow, columns, rows }
    : undefined;
}

/** Adds a period's map, or replaces it. The other periods keep their values, and the grid grows to hold all. */
export function withPeriod(before: GridModel | undefined, period: number, map: VelocityMap): GridModel {
  const planes = Object.fromEntries(Object.entries(VARIABLES).map(([name, { of }]) => [name, of(map)]));
  const maps = sort(
    [...mapsOf(before).filter((other) => other.period !== period), { period, lattice: map.lattice, planes }],
    (each) => each.period,
  );
  const { step } = map.lattice, lattices = maps.map(({ lattice }) => lattice);
  if (
    maps.some((other) =>
      Math.abs(other.lattice.step / step - 1) > 1e-8 || !other.planes[VARIABLE]!.sd !== !map.sd
    )
  ) {
    throw new InputError("the model's other periods have another step or method. Use another name");
  }
  const [west, south] = [min(lattices, (l) => l.firstColumn)!, min(lattices, (l) => l.firstRow)!];
  const columns = max(lattices, (l) => l.firstColumn + l.columns)! - west;
  const rows = max(lattices, (l) => l.firstRow + l.rows)! - south;
  if ((columns - 1) * step >= 360) {
    throw new InputError("the periods' maps overlap around the globe. Use another name");
  }
  const stack = (name: string, part: (plane: Plane) => Float32Array): Float32Array => {
    const values = new Float32Array(maps.length * rows * columns).fill(NaN);
    maps.forEach((each, level) => {
      const own = each.lattice, plane = each.planes[name];
      if (!plane) return;
      for (let row = 0; row < own.rows; row++) {
        const to = (level * rows + own.firstRow - south + row) * columns + own.firstColumn - west;
        values.set(part(plane).subarray(row * own.columns, (row + 1) * own.columns), to);
      }
    });
    return values;
  };
  const variables: Record<string, GridVariable> = {};
  for (const [name, { unit }] of Object.entries(VARIABLES)) {
    const first = maps.find(({ planes }) => planes[name])?.planes[name];
    if (!first) continue;
    variables[name] = {
      unit,
      depths: maps.map((each) => each.period),
      mean: stack(name, ({ mean }) => mean),
      ...first.sd && { sd: stack(name, ({ sd }) => sd!) },
      ...first.quantiles &&
        { quantiles: first.quantiles.map((_, knot) => stack(name, ({ quantiles }) => quantiles![knot]!)) },
    };
  }
  const degrees = (first: number, count: number): number[] =>
    range(first, first + count).map((index) => Number((index * step).toPrecision(12)));
  return {
    columns,
    rows,
    lon: degrees(west, columns),
    lat: degrees(south, rows),
    axis: { name: "period", unit: "s" },
    variables,
    warnings: [],
  };
}

/** The stored map at one of the model's periods. */
export function mapAt(grid: GridModel, period: number): VelocityMap {
  const { lattice, planes } = mapsOf(grid).find((each) => each.period === period)!;
  const pair = (stem: string): Plane[] | undefined => {
    const cos = planes[`${stem}_cos`], sin = planes[`${stem}_sin`];
    return cos && sin && [cos, sin];
  };
  return {
    lattice,
    ...planes[VARIABLE]!,
    anisotropy: pair("anisotropy"),
    averagedAnisotropy: pair("anisotropy_averaged"),
  };
}

function mapsOf(grid: GridModel | undefined): PeriodPlanes[] {
  if (!grid) return [];
  const nodes = grid.columns * grid.rows, lattice = latticeOf(grid)!;
  return grid.variables[VARIABLE]!.depths!.map((period, level) => {
    const plane = (values: Float32Array): Float32Array => values.subarray(level * nodes, (level + 1) * nodes);
    const planes = Object.entries(grid.variables)
      .filter(([name, { mean }]) => name === VARIABLE || plane(mean).some(Number.isFinite))
      .map(([name, { mean, sd, quantiles }]) => [
        name,
        { mean: plane(mean), sd: sd && plane(sd), quantiles: quantiles?.map(plane) },
      ]);
    return { period, lattice, planes: Object.fromEntries(planes) };
  });
}
