import { LimitError, listNames } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { canonicalName } from "../../../posterior/variables.ts";
import type { GridModel } from "../../../volume/grid-model.ts";
import type { ReadOptions } from "../read-options.ts";
import { azimuthWarning, isAzimuth } from "../plain-table/azimuth.ts";
import { statedDatum } from "../../table/heading.ts";
import { convertQuantity } from "./convert.ts";
import { type Dataset, describe, type Field, type Reading, sizeOf, textOf } from "./dataset.ts";
import { fullName, isCalled, labelFields, type Labelled, type Quantity, writtenUnit } from "./labels.ts";
import { type Levels, readLevels, verticalKind } from "./levels.ts";
import { EVERYWHERE, findNodes, type Nodes, positionScore } from "./nodes.ts";
import { findQuantities, isOurs } from "./quantities.ts";
import type { Ordering } from "./slabs.ts";
import { readArranged } from "./values.ts";

const MAX_FIELDS = 1000;
const NO_DIMENSION: Ordering = { dimension: "\0", order: [0, 0] };

/** Gives a gridded file its meaning. */
export function toGrid(dataset: Dataset, options: ReadOptions, reading: Reading): GridModel {
  if (dataset.fields.length > MAX_FIELDS) reading.refuse(`it has more than ${MAX_FIELDS} variables`);
  const labels = labelFields(dataset.fields, options.columns ?? {}, reading);
  const data = labels.filter((label) => !isCoordinate(label));
  const named = data.filter(({ field }) => options.variables?.some((name) => isCalled(field, name)));
  const isOneDimensional = data.length > 0 &&
    labels.every(({ field }) => field.shape.filter((length) => length > 1).length <= 1) &&
    data.every(({ field }) => sizeOf(field.shape) === 1 || verticalOf(field, labels)) &&
    !labels.some((label) => positionScore(label, "lon"));
  if (isOneDimensional) {
    reading.warn("The model has no longitude and latitude, so it is the same everywhere.");
  }
  const nodes: Nodes = isOneDimensional
    ? { footprint: EVERYWHERE, east: NO_DIMENSION, north: NO_DIMENSION }
    : findNodes(labels, named.length > 0 ? named : data, reading);

  const usable = data.filter(({ field }) =>
    isOneDimensional ? verticalOf(field, labels) : isOnNodes(field, nodes, labels, reading)
  );
  const unread = data.filter((label) =>
    !usable.includes(label) && (label.field.shape.length > 1 || sizeOf(label.field.shape) > 1)
  );
  if (unread.length > 0) {
    reading.warn(
      `Not imported, as not on the same nodes or on a known depth axis: ${
        listNames(unread.map(({ field }) => fullName(field)), 10)
      }.`,
    );
  }
  const quantities = select(
    findQuantities(usable, options.variable, textOf(dataset, "title"), reading),
    options,
    reading,
  );
  checkSize(quantities, reading);

  const grid: GridModel = {
    ...nodes.footprint,
    variables: {},
    ...about(dataset),
    warnings: reading.warnings,
  };
  const used: Levels[] = [];
  for (const quantity of quantities) {
    const { field } = quantity.mean;
    if (isAzimuth(quantity.name, describe(field), writtenUnit(field))) {
      reading.warn(azimuthWarning(field.name));
      continue;
    }
    const vertical = verticalOf(field, labels, nodes);
    const levels = vertical && readLevels(vertical, reading);
    const down = {
      dimension: vertical?.field.dimensions[0] ?? NO_DIMENSION.dimension,
      order: levels?.order ?? [0],
    };
    const load = ({ field, isKept }: Labelled): Float32Array =>
      readArranged(field, [down, nodes.north, nodes.east], reading, {
        findFills: !isKept && !isOurs(quantity.mean),
      });
    const { name, ...variable } = convertQuantity(
      quantity,
      load,
      levels?.axis ? undefined : levels?.depths,
      reading,
    );
    if (variable.mean.every(Number.isNaN)) {
      reading.warn(`${field.name} has no values, and is left out.`);
      continue;
    }
    if (levels && used.push(levels) && used[0]!.axis?.name !== levels.axis?.name) {
      reading.refuse("some variables are by depth and others by period; choose with --variables");
    }
    grid.variables[freeName(name, field, grid, reading)] = { ...variable, depths: levels?.depths ?? null };
  }
  if (Object.keys(grid.variables).length === 0) {
    reading.refuse(["it has no variable with any values on its grid.", ...reading.warnings].join(" "));
  }
  if (used[0]?.axis) grid.axis = used[0].axis;
  const depthDatum = findDatum(dataset, used, quantities, options, reading);
  return depthDatum ? { ...grid, depthDatum } : grid;
}

function isCoordinate(label: Labelled): boolean {
  const { field, name, isChosen } = label;
  if (positionScore(label, "lon") || positionScore(label, "lat")) return true;
  if (
    field.dimensions.length === 1 &&
    (verticalKind(label) || field.dimensions[0]!.split("/").at(-1) === field.name)
  ) return true;
  return !isChosen &&
    (/^(x|y|easting|northing|utm_?[a-z]+|\w+_b(ou)?nds)$/.test(name) ||
      /^projection_/.test(textOf(field, "standard_name")));
}

/** The coordinate of the field's levels. That of a single slice may have no dimension. */
function verticalOf(field: Field, labels: Labelled[], nodes?: Nodes): Labelled | undefined {
  const free = field.dimensions.filter((name) =>
    name !== nodes?.east.dimension && name !== nodes?.north.dimension
  );
  const listed = textOf(field, "coordinates").split(/\s+/);
  const rank = ({ isChosen, role, field }: Labelled): number =>
    (isChosen ? 8 : 0) + (sizeOf(field.shape) > 1 ? 4 : 0) + (role === "depth" ? 2 : 0) +
    Number(field.dimensions[0]?.endsWith(field.name) ?? 0);
  return labels.filter((label) => {
    const { dimensions, name } = label.field;
    const isOwn = dimensions.length === 1
      ? free.includes(dimensions[0]!)
      : dimensions.length === 0 && listed.includes(name);
    return isOwn && verticalKind(label);
  }).sort((a, b) => rank(b) - rank(a))[0];
}

function isOnNodes(field: Field, nodes: Nodes, labels: Labelled[], reading: Reading): boolean {
  const { dimensions, shape } = field;
  const own = [nodes.east.dimension, nodes.north.dimension];
  if (new Set(dimensions).size < dimensions.length || !own.every((name) => dimensions.includes(name))) {
    return false;
  }
  own.push(...verticalOf(field, labels, nodes)?.field.dimensions ?? []);
  const others = dimensions.filter((name, i) => !own.includes(name) && shape[i]! > 1);
  if (others.length === 0) return true;
  const unknown = others.find((name) => !/(^|\/)(t|time\w*|epoch)$/i.test(name));
  if (unknown !== undefined) {
    reading.warn(
      `${field.name} has the dimension ${
        unknown.split("/").at(-1)
      }, which is no known depth, period or time. ` +
        "If it counts draws, give their mean and sd, or a table with a draw column.",
    );
    return false;
  }
  reading.warn(`${field.name} has several times, and only the first is imported.`);
  return true;
}

function select(quantities: Quantity[], { variables, variable }: ReadOptions, reading: Reading): Quantity[] {
  const matching = (wanted: string): Quantity[] =>
    quantities.filter(({ name, mean }) =>
      isCalled(mean.field, wanted) ||
      canonicalName(wanted) === (mean.unit?.base === "%" && name.startsWith("v") ? `d${name}` : name)
    );
  const names = variables ?? (variable && quantities.length > 1 ? [variable] : undefined);
  const missing = names?.find((name) => matching(name).length === 0);
  if (missing !== undefined) {
    reading.refuse(
      `it has no variable ${missing}; it has ${listNames(quantities.map(({ name }) => name), 30)}`,
    );
  }
  // Where two fields want one name, the user's choice has it, and else the field that is spelled so.
  const claim = ({ name, mean }: Quantity): number =>
    mean.isChosen ? 2 : Number(mean.field.name.toLowerCase() === name);
  return [...new Set(names?.flatMap(matching) ?? quantities)].sort((a, b) => claim(b) - claim(a));
}

function checkSize(quantities: Quantity[], { file }: Reading): void {
  const values = quantities.reduce(
    (sum, { mean, sd, quantiles = [] }) =>
      sum + sizeOf(mean.field.shape) * (1 + Number(!!sd) + quantiles.length),
    0,
  );
  if (values <= LIMITS.gridValues) return;
  const names = listNames(quantities.map(({ name }) => name), 30);
  throw new LimitError(
    `it has ${values} values, and the limit is ${LIMITS.gridValues}; choose among ${names} with --variables`,
    { file },
  );
}

function freeName(name: string, field: Field, { variables }: GridModel, reading: Reading): string {
  if (!(name in variables)) return name;
  let free = field.group ? canonicalName(`${field.group}_${name}`) : name;
  for (let copy = 2; free in variables; copy++) free = `${name}_${copy}`;
  reading.warn(`${fullName(field)} is served as ${free}, since ${name} is taken.`);
  return free;
}

function about(dataset: Dataset): Pick<GridModel, "title" | "credit" | "synthetic" | "caveats"> {
  const first = (...names: string[]): string | undefined =>
    names.map((name) => textOf(dataset, name).replace(/\s+/g, " ")).find(Boolean);
  const [authors, doi] = [
    first("reference", "citation", "references", "author_name", "creator_name", "attribution"),
    first("reference_pid", "doi"),
  ];
  const caveats = [...dataset.attributes.keys()].filter((name) => /^lithoscope_caveat_\d+$/.test(name));
  return {
    ...caveats.length > 0 && { caveats: caveats.map((name) => textOf(dataset, name)) },
    title: first("title", "model", "id"),
    credit: [authors, doi && authors?.includes(doi) ? undefined : doi].filter(Boolean).join(", ") ||
      undefined,
    synthetic: /^(1|true)$/i.test(textOf(dataset, "synthetic")),
  };
}

/** "Below the surface" is the EMC's boilerplate and our default, so it is not recorded, and `--depth-datum` can differ. */
function findDatum(
  dataset: Dataset,
  used: Levels[],
  quantities: Quantity[],
  options: ReadOptions,
  reading: Reading,
): GridModel["depthDatum"] {
  const stated = textOf(dataset, "depth_datum").toLowerCase().replace(/[ _]/, "-");
  if (stated === "surface" || stated === "sea-level") return stated;
  const moho = quantities.find(({ name }) => name === "moho")?.mean;
  const said = moho ? `${describe(moho.field)} ${moho.field.name}` : "";
  const isMohoFromSea = (moho?.datum ?? statedDatum(said)) === "sea-level";
  const isStated = used.some(({ seaLevel }) => seaLevel === "stated") || (used.length === 0 && isMohoFromSea);
  const isInferred = !isStated && !options.depthDatum && used.some(({ seaLevel }) => seaLevel);
  if (isInferred) {
    reading.warn(
      "Depth is taken to count from sea level, since the levels are elevations, radii or negative depths. Change that with --depth-datum.",
    );
  }
  const isSea = isStated || isInferred;
  if (isSea ? /thick/i.test(said) && !isMohoFromSea : isMohoFromSea) {
    reading.warn(
      `${moho!.field.name} does not count from the same datum as the depths, and is served as it is.`,
    );
  }
  if (isSea) return "sea-level";
  if (quantities.every(({ name }) => name === "elevation")) return undefined;
  if (!options.depthDatum && !used[0]?.axis && !used[0]?.isFromSurface && !/thick|surface/i.test(said)) {
    reading.warn(
      "The file gives no depth datum, so depth counts from the surface. Change that with --depth-datum.",
    );
  }
}
