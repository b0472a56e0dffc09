/** A box under the CF conventions: the names and attributes that netCDF, GeoCSV and Zarr share. */
import { extent } from "d3-array";
import { describeUncertainty } from "../../../tiles/labels.ts";
import { InputError } from "../../errors.ts";
import { describeVariable } from "../../posterior/variables.ts";
import type { Box, BoxArray } from "../../query/box.ts";

export type Attributes = Record<string, string | number>;

interface Described {
  name: string;
  dimensions: string[];
  shape: number[];
  attributes: Attributes;
}

export interface Coordinate extends Described {
  values: Float64Array;
}

export interface DataVariable extends Described {
  array: BoxArray;
}

export interface Dataset {
  box: Box;
  attributes: Attributes;
  dimensions: Map<string, number>;
  coordinates: Coordinate[];
  variables: DataVariable[];
}

/** The attributes of the scalar `crs`, from which GDAL takes the coordinate system. */
export const WGS84: Attributes = {
  long_name: "coordinate system",
  display_name: "WGS 84",
  units: "1",
  grid_mapping_name: "latitude_longitude",
  semi_major_axis: 6378137,
  inverse_flattening: 298.257223563,
  longitude_of_prime_meridian: 0,
  crs_wkt: 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],' +
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]',
};

export function describeBox(box: Box): Dataset {
  const { model: { manifest }, levels, projected } = box;
  const vertical = manifest.axis?.name ?? "depth";
  const [y, x] = projected ? ["y", "x"] : ["latitude", "longitude"];
  const dimensions = new Map<string, number>(levels ? [[vertical, levels.length]] : [])
    .set(y, box.rows.length).set(x, box.columns.length);
  const describe = (name: string, along: string[], attributes: Attributes): Described => ({
    name,
    dimensions: along,
    shape: along.map((each) => dimensions.get(each)!),
    attributes,
  });
  const horizontal = (name: string, units: string, axis: string, values: Float64Array): Coordinate => ({
    ...describe(name, projected ? [y, x] : [name], {
      standard_name: name,
      long_name: name,
      units,
      ...!projected && { axis },
    }),
    values,
  });
  const coordinates = [
    horizontal("longitude", "degrees_east", "X", box.lon),
    horizontal("latitude", "degrees_north", "Y", box.lat),
  ];
  if (levels) {
    const { unit, unconverged, method } = manifest.axis ?? {};
    const attributes: Attributes = unit !== undefined
      ? {
        long_name: vertical,
        units: unit,
        ...unconverged && { unconverged: unconverged.join(" ") },
        ...method && { tomography: method },
      }
      : {
        standard_name: "depth",
        long_name: `depth below ${manifest.depthDatum === "surface" ? "the surface" : "sea level"}`,
        units: "km",
        positive: "down",
        axis: "Z",
      };
    coordinates.push({ ...describe(vertical, [vertical], attributes), values: Float64Array.from(levels) });
  }
  const variables = box.arrays.map((array) => ({
    ...describe(nameOf(array), array.levels ? [vertical, y, x] : [y, x], {
      ...variableAttributes(array, box),
      ...projected && { coordinates: "latitude longitude" },
    }),
    array,
  }));
  const taken = new Set(["crs", "longitude", "latitude", ...dimensions.keys()]);
  for (const { name } of variables) {
    if (taken.has(name)) {
      throw new InputError(`two arrays would be named ${name}: leave that variable out`, {
        parameter: "variable",
      });
    }
    taken.add(name);
  }
  return {
    box,
    attributes: { ...globalAttributes(box), ...extentAttributes(box) },
    dimensions,
    coordinates,
    variables,
  };
}

function nameOf({ selection: { header: { variable } }, part }: BoxArray): string {
  if (part === "mean") return variable;
  return `${variable}_${part === "sd" ? part : `q${String(Math.round(1000 * part)).padStart(4, "0")}`}`;
}

function variableAttributes({ selection, part }: BoxArray, { arrays }: Box): Attributes {
  const { header: { variable, unit, uncertainty, picked }, field: { spec } } = selection;
  const label = describeVariable(variable);
  const units: Attributes = unit ? { units: unit } : {};
  if (part !== "mean") {
    const name = `${label}, ${part === "sd" ? "standard deviation" : `quantile ${part}`}`;
    return { long_name: name, display_name: name, ...units };
  }
  const others = arrays.filter((array) => array.selection === selection && array.part !== "mean");
  const hasOwnMoho = arrays.some((array) => array.selection.field === spec.moho);
  return {
    long_name: label,
    display_name: label,
    ...units,
    ...others.length > 0 && {
      ancillary_variables: others.map(nameOf).join(" "),
      comment: `The mean. Its spread holds ${describeUncertainty(uncertainty)}.`,
    },
    lithoscope_uncertainty: uncertainty,
    ...hasOwnMoho && { lithoscope_follows_moho: 1 },
    ...spec.resampled && { lithoscope_resampled: 1 },
    ...picked && { lithoscope_picked: picked },
  };
}

function globalAttributes({ model: { id, version, manifest }, warnings }: Box): Attributes {
  const notes = [
    ...manifest.synthetic ? ["Synthetic, not the real Earth."] : [],
    ...manifest.caveats ?? [],
    ...warnings,
  ];
  return {
    Conventions: "CF-1.8",
    title: manifest.title,
    ...manifest.credit !== null && { reference: manifest.credit },
    model: id,
    version,
    source: `Lithoscope export of ${id}@${version}`,
    depth_datum: manifest.depthDatum,
    ...manifest.synthetic && { synthetic: 1 },
    ...notes.length > 0 && { comment: notes.map((note) => note.replace(/(?<![.!?])$/, ".")).join(" ") },
    ...Object.fromEntries((manifest.caveats ?? []).map((text, i) => [`lithoscope_caveat_${i + 1}`, text])),
  };
}

/** The `geospatial_` attributes of the Attribute Convention for Data Discovery, which EarthScope's EMC requires. */
function extentAttributes({ lon, lat, levels, projected, model }: Box): Attributes {
  const axis = (name: string, values: Iterable<number>, more: Attributes): [string, string | number][] => {
    const [min, max] = extent(values) as [number, number];
    return Object.entries({ min, max, ...more }).map(([key, value]) => [`geospatial_${name}_${key}`, value]);
  };
  const resolution = (values: Float64Array): number | string => {
    const step = (values.at(-1)! - values[0]!) / (values.length - 1);
    const isEven = !projected &&
      values.every((value, i) => Math.abs(value - values[0]! - i * step) < step / 100);
    return isEven ? Number(step.toPrecision(7)) : "irregular";
  };
  return Object.fromEntries([
    ...axis("lat", lat, { units: "degrees_north", resolution: resolution(lat) }),
    ...axis("lon", lon, { units: "degrees_east", resolution: resolution(lon) }),
    ...levels && !model.manifest.axis ? axis("vertical", levels, { units: "km", positive: "down" }) : [],
  ]);
}
