/** GeoTIFF in longitude and latitude, with GDAL's tags for no data, scale, offset, units and band names. */
import { range } from "d3-array";
import type { GeoTIFFImage } from "geotiff";
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { levelInText } from "../slice-levels.ts";
import { type Attributes, axisField, type Dataset, type Field, type Reading, textOf } from "./dataset.ts";
import { stackFields } from "./stack.ts";

const [PROJECTED, PIXEL_IS_POINT, GREENWICH, DEGREE] = [1, 2, 8901, 9102];
const RARE = "the TIFF is damaged, or in a rare encoding; gdal_translate IN.tif OUT.tif writes a plain one";
/** GDAL's name of each, and netCDF's. */
const RENAMED: Record<string, string> = { scale: "scale_factor", offset: "add_offset", unittype: "units" };

export async function openGeoTiff(bytes: Uint8Array, reading: Reading): Promise<Dataset> {
  const { fromArrayBuffer } = await import("geotiff");
  try {
    const isWhole = bytes.length === bytes.buffer.byteLength;
    const tiff = await fromArrayBuffer((isWhole ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer);
    // Tags that the library leaves for later are read as little-endian, whatever the file is.
    tiff.parser.eager = true;
    return await readImage(await tiff.getImage(), bytes, reading);
  } catch (error) {
    if (error instanceof InputError) throw error;
    return reading.refuse(RARE);
  }
}

async function readImage(image: GeoTIFFImage, bytes: Uint8Array, reading: Reading): Promise<Dataset> {
  const tags = image.fileDirectory;
  const [columns, rows, count] = [image.getWidth(), image.getHeight(), image.getSamplesPerPixel()];
  if (count > 2 && [2, 6].includes(tags.getValue("PhotometricInterpretation") ?? 1)) {
    reading.refuse("is a colour picture, and not a grid of values");
  }
  if (columns * rows > LIMITS.gridNodes || columns * rows * count > LIMITS.gridValues) {
    reading.refuse(
      `it has ${count} × ${columns * rows} pixels, and the limits are ${LIMITS.gridNodes} a band and ` +
        `${LIMITS.gridValues} in all; reduce it with gdal_translate -r average -outsize 2000 0 IN.tif OUT.tif`,
    );
  }
  // The library undoes a predictor in the machine's byte order only.
  if (!image.littleEndian && (await tags.loadValue("Predictor") ?? 1) !== 1) reading.refuse(RARE);
  const axes = findAxes(image, reading);
  // The library reads what is missing as zeros.
  const starts = await tags.loadValue(image.isTiled ? "TileOffsets" : "StripOffsets") ?? [];
  const lengths = await tags.loadValue(image.isTiled ? "TileByteCounts" : "StripByteCounts") ?? [];
  if (Array.from(starts).some((start, i) => Number(start) + Number(lengths[i]) > bytes.length)) {
    reading.refuse("the TIFF is cut short");
  }
  const [rasters, noData, attributes] = [
    await image.readRasters(),
    image.getGDALNoData(),
    await metadata(image),
  ];
  if (Number.isNaN(noData) && Array.from(lengths).some((length) => Number(length) === 0)) {
    reading.refuse("the TIFF leaves out its empty blocks; gdal_translate IN.tif OUT.tif writes them");
  }
  const bands = await Promise.all(
    range(count).map(async (i): Promise<Field> => {
      const [own, values] = [await metadata(image, i), rasters[i]!];
      if (noData !== null) own.set("_fillvalue", [noData]);
      const isWhole = !(values instanceof Float32Array || values instanceof Float64Array);
      return {
        name: `Band${i + 1}`,
        dimensions: ["y", "x"],
        shape: [rows, columns],
        attributes: own,
        type: isWhole ? "integer" : "float32",
        read: () => isWhole ? Float64Array.from(values) : Float32Array.from(values),
      };
    }),
  );
  if (attributes.has("credit")) attributes.set("attribution", attributes.get("credit")!);
  return { attributes, fields: [...axes, ...nameBands(bands, { attributes }, reading)], isNameless: true };
}

async function metadata(image: GeoTIFFImage, band: number | null = null): Promise<Attributes> {
  const unescape = (text: string): string =>
    text.replace(/&(lt|gt|quot|amp);/g, (_, name) => '<>"&'[["lt", "gt", "quot", "amp"].indexOf(name)]!);
  return new Map(
    Object.entries(await image.getGDALMetadata(band) ?? {}).map(([key, value]) => [
      RENAMED[key.toLowerCase()] ?? key.toLowerCase(),
      // GDAL escapes a value twice.
      unescape(unescape(String(value ?? ""))),
    ]),
  );
}

/** The centres of the pixels (OGC GeoTIFF 1.1, annex B.2). */
function findAxes(image: GeoTIFFImage, reading: Reading): Field[] {
  const keys = image.getGeoKeys() ?? {};
  const [tie, scale, matrix] = (["ModelTiepoint", "ModelPixelScale", "ModelTransformation"] as const)
    .map((name) => image.fileDirectory.getValue(name));
  if (!tie && !matrix) {
    reading.refuse(
      "the TIFF has no position; give it one with gdal_translate -a_srs EPSG:4326 -a_ullr WEST NORTH EAST SOUTH IN.tif OUT.tif",
    );
  }
  const isTurned = matrix ? matrix[1] !== 0 || matrix[4] !== 0 : !scale;
  const isProjected = keys.GTModelTypeGeoKey === PROJECTED || keys.ProjectedCSTypeGeoKey !== undefined ||
    (keys.GeogPrimeMeridianGeoKey ?? GREENWICH) !== GREENWICH || keys.GeogPrimeMeridianLongGeoKey ||
    ![DEGREE, 9122].includes(keys.GeogAngularUnitsGeoKey ?? DEGREE);
  if (isTurned || isProjected) {
    reading.refuse(
      `the GeoTIFF is ${isProjected ? "projected" : "rotated"}; bring it to longitude and latitude with ` +
        "gdalwarp -t_srs EPSG:4326 -r bilinear -ot Float32 -dstnodata nan IN.tif OUT.tif",
    );
  }
  const [dx, dy] = matrix ? [matrix[0]!, matrix[5]!] : [scale![0]!, -scale![1]!];
  const [x, y] = matrix ? [matrix[3]!, matrix[7]!] : [tie![3]! - tie![0]! * dx, tie![4]! - tie![1]! * dy];
  const inset = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  const isStated = keys.GTModelTypeGeoKey !== undefined;
  return [
    axisField("x", range(image.getWidth()).map((i) => x + (i + inset) * dx), isStated ? "degrees_east" : ""),
    axisField(
      "y",
      range(image.getHeight()).map((i) => y + (i + inset) * dy),
      isStated ? "degrees_north" : "",
    ),
  ];
}

/** Bands that each state a depth are the levels of one variable. Our own files also state the variable and statistic. */
function nameBands(bands: Field[], file: { attributes: Attributes }, reading: Reading): Field[] {
  const variable = file.attributes.has("uncertainty") && textOf(file, "variable");
  const axis = [file, ...bands].some(({ attributes }) => attributes.has("period")) ? "period" : "depth";
  const all = bands.map((band) => {
    const description = textOf(band, "description");
    if (!variable) {
      const level = bands.length > 1 ? levelInText(description) : undefined;
      const isName = !level && /^[a-z]\w*$/i.test(description);
      if (!isName && !band.attributes.has("long_name")) band.attributes.set("long_name", description);
      const name = textOf(band, "netcdf_varname") || (isName ? description : level ? "Band1" : band.name);
      return { field: { ...band, name }, level };
    }
    const [stat, at] = [textOf(band, "stat") || description, textOf(band, axis) || textOf(file, axis)];
    const isLevel = at !== "" && Number.isFinite(Number(at));
    const name = [
      variable,
      !isLevel && at && `at_${at}`,
      textOf(file, "minus") && "difference",
      stat !== "mean" && stat,
    ];
    band.attributes.set("lithoscope_uncertainty", textOf(file, "uncertainty"));
    return {
      field: { ...band, name: name.filter(Boolean).join("_") },
      level: isLevel ? { value: Number(at), unit: axis === "period" ? "s" : "km" } : undefined,
      stat,
    };
  });
  const kept = all.filter(({ stat = "" }) =>
    !/^(median|lower|upper|width)$/.test(stat) || !all.some(({ stat }) => stat === "sd")
  );
  if (kept.length < all.length) {
    reading.warn("Intervals come from the mean and sd; the other bands are not used.");
  }
  const maps = kept.flatMap(({ field, level }) => level ? [{ field, level, file: reading.file }] : []);
  return [...kept.filter(({ level }) => !level).map(({ field }) => field), ...stackFields(maps, reading)];
}
