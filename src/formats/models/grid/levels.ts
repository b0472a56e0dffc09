import { range } from "d3-array";
import { MODEL_RADIUS_KM } from "../../../geo/sphere.ts";
import type { Axis } from "../../../volume/grid-model.ts";
import { statedDatum } from "../../table/heading.ts";
import { describe, extentOf, type Reading, textOf } from "./dataset.ts";
import type { Labelled } from "./labels.ts";
import { readCoordinates, tidy } from "./values.ts";

const HIGHEST_KM = 9;

export interface Levels {
  /** Kilometres down, or else along `axis`. */
  depths: number[];
  /** The file's index of each. */
  order: number[];
  axis?: Axis;
  /** Whether the file says that they count from sea level, or only its numbers suggest it. */
  seaLevel?: "stated" | "inferred";
  isFromSurface?: boolean;
}

type Kind = "depth" | "elevation" | "radius" | "period";

/** What a field would be, were it a vertical coordinate. */
export function verticalKind({ field, role, name, unit, isChosen }: Labelled): Kind | undefined {
  if (/^periods?$/.test(name)) return "period";
  if (/^(radius|radii|r|rad)$/.test(name)) return "radius";
  if (role === "elevation" || /^(height|alt)$/.test(name)) return "elevation";
  if (role === "depth") return "depth";
  if (isChosen) return undefined;
  if (
    /^(z|depth_?\w+|\w+_depth)$/.test(name) || textOf(field, "positive") || /^z$/i.test(textOf(field, "axis"))
  ) return "depth";
  if (/^(lev|levels?|layers?)$/.test(name) && unit?.base === "km") return "depth";
  return /^depth/i.test(describe(field).replace(/^[; ]+/, "")) ? "depth" : undefined;
}

export function readLevels(label: Labelled, reading: Reading): Levels {
  const { field, unit } = label;
  const kind = verticalKind(label);
  let values = readCoordinates(field, reading);
  if (values.some(Number.isNaN)) reading.refuse(`${field.name} has values that are missing`);
  if (kind === "period") {
    const unconverged = textOf(field, "unconverged").split(" ").map(Number).filter((period) => period > 0);
    const method = textOf(field, "tomography");
    return {
      ...ordered(values),
      axis: {
        name: "period",
        unit: "s",
        ...unconverged.length > 0 && { unconverged },
        ...method && { method },
      },
    };
  }

  const written = textOf(field, "units");
  if (unit ? unit.base !== "km" : written) {
    reading.refuse(
      `${field.name} is in "${written}", which is no known length; give it with --columns ${field.name}=km`,
    );
  }
  const farthest = extentOf(values.map(Math.abs))[1];
  const per = unit?.per ?? (farthest > MODEL_RADIUS_KM + HIGHEST_KM ? 1000 : 1);
  if (!unit) {
    reading.warn(
      `${field.name} has no unit, and is read as ${per === 1 ? "km" : "m"}. Change that with --columns.`,
    );
  }
  values = values.map((value) => tidy(value / per));

  const [least, most] = extentOf(values);
  const positive = textOf(field, "positive").toLowerCase();
  const isUp = positive === "up" || (kind === "elevation" && positive !== "down");
  const flips = kind !== "radius" &&
    (isUp ? most <= HIGHEST_KM : least < -HIGHEST_KM || (!positive && least < 0 && most <= 0));
  if (kind === "radius") {
    values = values.map((radius) => tidy(MODEL_RADIUS_KM - radius));
    reading.warn(`Depth is taken as ${MODEL_RADIUS_KM} km less ${field.name}.`);
  } else if (flips) values = values.map((value) => 0 - value);
  if (kind !== "radius" && flips !== isUp) {
    reading.warn(
      `${field.name} runs from ${least} to ${most} km, so it is read as positive ${flips ? "up" : "down"}.`,
    );
  }
  const levels = ordered(values);
  const [top, bottom] = [levels.depths[0]!, levels.depths.at(-1)!];
  if (top < -100 || bottom > MODEL_RADIUS_KM + HIGHEST_KM || (kind === "radius" && most <= 1)) {
    reading.refuse(
      `${field.name} gives depths of ${top} to ${bottom} km; give its unit with --columns ${field.name}=m`,
    );
  }
  const said = `${describe(field)}; ${textOf(field, "comment")}; ${textOf(field, "datum")}`;
  const datum = label.datum ?? statedDatum(said);
  const isSea = datum === "sea-level" || (!datum && /sea[ -]?level|\b[ab]?m\.?s\.?l\b|geoid/i.test(said));
  const isFromSurface = !isSea && (datum === "surface" || /surface/i.test(said));
  const isImplied = top < 0 || (!isFromSurface && (kind === "radius" || kind === "elevation"));
  return { ...levels, isFromSurface, seaLevel: isSea ? "stated" : isImplied ? "inferred" : undefined };
}

/** The two sides of a discontinuity keep their order along the axis, whichever way it runs. */
function ordered(values: number[]): Pick<Levels, "depths" | "order"> {
  const order = range(values.length);
  if (values[0]! > values.at(-1)!) order.reverse();
  order.sort((a, b) => values[a]! - values[b]!);
  return { depths: order.map((i) => values[i]!), order };
}
