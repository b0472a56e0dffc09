/** Makes volumes of grid files that each hold one depth, and names the grids that do not name their values. */
import { isSurfaceName } from "../../../posterior/variables.ts";
import type { ReadOptions } from "../read-options.ts";
import { findLevels, inOneUnit, type Level, levelsWarning } from "../slice-levels.ts";
import {
  axisField,
  type Dataset,
  describe,
  extentOf,
  type Field,
  Reading,
  sizeOf,
  textOf,
} from "./dataset.ts";
import { isCalled, labelFields, writtenUnit } from "./labels.ts";
import { verticalKind } from "./levels.ts";
import { mentioned, variableOfFile } from "./meaning.ts";
import { positionScore } from "./nodes.ts";
import { isUnnamed } from "./quantities.ts";
import { readCoordinates, readValues } from "./values.ts";

export interface Opened {
  dataset: Dataset;
  reading: Reading;
}

interface Sheet extends Opened {
  maps: Field[];
  positions: Field[];
  /** Its own coordinate, where it has one depth. */
  vertical?: Field;
}

const PACKING = /^(scale_factor|add_offset|_unsigned|valid_\w+|_?fill_?value|missing(_value)?|nodata)$/;

/** How many dimensions a field really has. */
export function rankOf({ shape }: Field): number {
  return shape.filter((length) => length > 1).length;
}

/** Slices become one dataset for each set of nodes and levels. Other files stay as they are. */
export function stackSlices(files: Opened[], options: ReadOptions): Opened[] {
  const sheets = files.map(toSheet);
  const counts = Map.groupBy(sheets.flatMap(({ maps }) => maps), ({ name }) => name);
  const isRepeated = ({ maps }: Sheet): boolean => maps.some(({ name }) => counts.get(name)!.length > 1);
  const open = sheets.filter((sheet) => isRepeated(sheet) || sheet.dataset.isNameless);
  for (const sheet of open) nameByFile(sheet, options);

  const nameOf = ({ maps: [map] }: Sheet): string =>
    options.variable ?? mentioned(describe(map!))[0] ?? map!.name;
  const isByDepth = (sheet: Sheet): boolean =>
    /^(d?v[ps][vh]?|vpvs|density|xi|q[sp])(_sd)?$/i.test(nameOf(sheet));
  const candidates = open.filter((sheet) =>
    sheet.maps.length > 0 && sheet.maps.every((map) => rankOf(map) === 2) &&
    !isSurfaceName(nameOf(sheet).replace(/_sd$/, "")) && nameOf(sheet) !== "elevation" &&
    (open.length > 1 || (!sheet.vertical && (isByDepth(sheet) || options.slices)))
  );
  const unplaced = candidates.filter(({ vertical }) => !vertical);
  const found = findLevels(
    unplaced.map((sheet) => ({
      name: sheet.reading.file,
      notes: [textOf(sheet.dataset, "title"), textOf(sheet.dataset, "description"), describe(sheet.maps[0]!)]
        .join("\n"),
      isByDepth: isByDepth(sheet),
    })),
    options,
  );
  const slices = candidates.flatMap((sheet) => {
    const level = sheet.vertical
      ? { value: readCoordinates(sheet.vertical, sheet.reading)[0]!, unit: writtenUnit(sheet.vertical) }
      : found[unplaced.indexOf(sheet)];
    return level ? [{ sheet, level }] : [];
  });
  const rest = sheets.filter((sheet) => !slices.some((slice) => slice.sheet === sheet));
  if (slices.length === 0) return rest;

  const { dataset, reading, positions, vertical } = slices[0]!.sheet;
  const nodesOf = ({ positions, reading }: Sheet): number[] =>
    positions.flatMap((field) => readCoordinates(field, reading));
  const nodes = nodesOf(slices[0]!.sheet);
  const maps = slices.flatMap(({ sheet, level }) => {
    const own = nodesOf(sheet);
    const layout = ({ maps: [map] }: Sheet): string =>
      map!.dimensions.filter((_, i) => map!.shape[i]! > 1).join();
    if (
      layout(sheet) !== layout(slices[0]!.sheet) || own.length !== nodes.length ||
      own.some((degrees, i) => Math.abs(degrees - nodes[i]!) > 1e-5)
    ) {
      sheet.reading.refuse(
        `its nodes differ from those of ${reading.file}; resample it, as with gmt grdsample`,
      );
    }
    return sheet.maps.map((field) => ({ field, level, file: sheet.reading.file }));
  });
  for (const warning of slices.flatMap(({ sheet }) => sheet.reading.warnings)) reading.warn(warning);
  if (!vertical) reading.warn(levelsWarning(inOneUnit(slices.map(({ level }) => level), reading.file)));
  const fields = [...positions, ...stackFields(maps, reading, vertical)];
  // The title of one slice is not that of the model.
  const attributes = new Map(dataset.attributes);
  if (slices.some(({ sheet }) => textOf(sheet.dataset, "title") !== textOf(dataset, "title"))) {
    attributes.delete("title");
  }
  return [{ dataset: { attributes, fields }, reading }, ...rest];
}

/** A volume for each name among the maps, and the coordinates of their levels, which are like `vertical` if given. */
export function stackFields(
  maps: { field: Field; level: Level; file: string }[],
  reading: Reading,
  vertical?: Field,
): Field[] {
  const axes = new Map<string, Field>();
  const volumes = [...Map.groupBy(maps, ({ field }) => field.name)].map(([name, own]): Field => {
    const levels = inOneUnit(own.map(({ level }) => level), reading.file);
    const [values, { unit }, first] = [levels.map(({ value }) => value), levels[0]!, own[0]!];
    own.forEach(({ field, file }, i) => {
      const twin = values.indexOf(values[i]!);
      if (twin < i) {
        new Reading(file).refuse(`gives ${name} at the same level as ${own[twin]!.file}; import them apart`);
      }
      if (writtenUnit(field) !== writtenUnit(first.field)) {
        new Reading(file).refuse(`its unit of ${name} differs from that in ${first.file}`);
      }
    });
    const key = [values, unit].join();
    if (!axes.has(key)) {
      const axis = axisField(vertical?.name ?? (unit === "s" ? "period" : "depth"), values, unit);
      const attributes = new Map(
        [...vertical?.attributes ?? [], ...axis.attributes].filter(([key]) => !PACKING.test(key)),
      );
      axes.set(key, { ...axis, attributes, dimensions: [`levels ${axes.size}`] });
    }
    const { dimensions, shape, attributes } = first.field;
    const size = sizeOf(shape);
    const readLevels = (from: number, count: number): Float32Array => {
      const stacked = new Float32Array(count * size);
      own.slice(from, from + count).forEach(({ field }, i) =>
        stacked.set(readValues(field, reading, { findFills: false }), i * size)
      );
      return stacked;
    };
    return {
      name,
      dimensions: [...axes.get(key)!.dimensions, ...dimensions],
      shape: [own.length, ...shape],
      attributes: new Map([...attributes].filter(([key]) => !PACKING.test(key))),
      type: "float32",
      read: () => readLevels(0, own.length),
      parts: { chunk: [1, ...shape], read: (box) => readLevels(box.start[0]!, box.shape[0]!) },
    };
  });
  return [...axes.values(), ...volumes];
}

function toSheet({ dataset, reading }: Opened): Sheet {
  const labels = labelFields(dataset.fields, {}, new Reading(reading.file));
  const positions = labels.filter((label) => positionScore(label, "lon") || positionScore(label, "lat"))
    .map(({ field }) => field);
  return {
    dataset,
    reading,
    positions,
    maps: dataset.fields.filter((field) =>
      rankOf(field) > 1 && !positions.includes(field) && !/b(ou)?nds$/.test(field.name)
    ),
    vertical: labels.find((label) => sizeOf(label.field.shape) === 1 && verticalKind(label))?.field,
  };
}

/** GMT calls every grid `z`, and GDAL `Band1`. */
function nameByFile(
  { maps: [map, another], dataset, reading }: Sheet,
  { variable, columns = {} }: ReadOptions,
): void {
  if (!map || another) return;
  const isAddressed = Object.entries(columns).flat().some((word) => isCalled(map, word));
  const name = variableOfFile(reading.file);
  if (name && isUnnamed(map.name) && !variable && !isAddressed && mentioned(describe(map)).length === 0) {
    reading.warn(`${map.name} is read as ${name}, from the file's name. Change that with --variable.`);
    map.name = name;
  } else if (isUnnamed(map.name) && /^z?$/.test(textOf(map, "long_name"))) {
    const title = textOf(dataset, "title");
    if (mentioned(title).length > 0) map.attributes.set("long_name", title);
  }
  if ((variable ?? map.name) === "elevation" && !writtenUnit(map)) {
    const [least, most] = extentOf(readValues(map, reading));
    const unit = Math.max(-least, most) > 11 || map.type === "integer" ? "m" : "km";
    map.attributes.set("units", unit);
    reading.warn(
      `${map.name} has no unit, and is read as ${unit}. Change that with --columns ${map.name}=UNIT.`,
    );
  }
}
