/** Cloud Optimized GeoTIFF (OGC 21-026): every directory first, then the tiles from the coarsest level up. */
import { type Band, encodeLevels, type Interleave, type Level, type Metadata } from "./cog-levels.ts";
import type { PixelGrid } from "./pixel-grid.ts";
import { printable } from "./printable.ts";
import { encodeDirectory, type Field, textField } from "./tiff-directory.ts";

/** Little-endian, TIFF, first directory at byte 8. */
const HEADER = Uint8Array.of(0x49, 0x49, 42, 0, 8, 0, 0, 0);

const GEO_KEYS = [
  [1, 1, 0, 3], // Version 1.0, three keys
  [1024, 0, 1, 2], // Geographic coordinates
  [1025, 0, 1, 1], // A pixel is an area
  [2048, 0, 1, 4326], // WGS 84
].flat();

/** Float32 bands in EPSG:4326, with NaN as no data, as the parts of a file: joining them doubles the memory. It yields wherever it may be paused. */
export function* cogTask(
  grid: PixelGrid,
  bands: Band[],
  metadata: Metadata,
  interleave: Interleave,
): Generator<void, Uint8Array[]> {
  const levels = yield* encodeLevels(grid, bands, interleave);
  const tileOffsets = levels.map(({ tiles }) => new Uint32Array(tiles.length));
  const directories = levels.map((level, i): Field[] => [
    ...imageFields(level, bands.length, interleave, tileOffsets[i]!),
    ...(i === 0 ? geoFields(grid, gdalMetadata(bands, metadata)) : [OVERVIEW]),
  ]);

  let end = HEADER.length;
  const reserve = (length: number) => (end += length) - length;
  const directoryOffsets = directories.map((fields) => reserve(encodeDirectory(fields, 0, 0).length));
  for (let i = levels.length - 1; i >= 0; i--) {
    tileOffsets[i]!.set(levels[i]!.tiles.map((tile) => reserve(tile.length)));
  }

  return [
    HEADER,
    ...directoryOffsets.map((offset, i) =>
      encodeDirectory(directories[i]!, offset, directoryOffsets[i + 1] ?? 0)
    ),
    ...levels.toReversed().flatMap(({ tiles }) => tiles),
  ];
}

export function joinParts(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const file = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (file.set(part, at), at + part.length), 0);
  return file;
}

const OVERVIEW: Field = [254, "long", [1]]; // NewSubfileType: reduced resolution

function imageFields(
  level: Level,
  bandCount: number,
  interleave: Interleave,
  tileOffsets: Uint32Array,
): Field[] {
  const fields: Field[] = [
    [256, "long", [level.width]],
    [257, "long", [level.height]],
    [258, "short", Array(bandCount).fill(32)], // BitsPerSample
    [259, "short", [8]], // Compression: deflate
    [262, "short", [1]], // PhotometricInterpretation: not a colour image
    [277, "short", [bandCount]],
    [284, "short", [interleave === "pixel" ? 1 : 2]], // PlanarConfiguration
    [317, "short", [3]], // Predictor: floating point
    [322, "short", [level.tileWidth]],
    [323, "short", [level.tileHeight]],
    [324, "long", tileOffsets],
    [325, "long", level.tiles.map((tile) => tile.length)],
    [338, "short", Array(bandCount - 1).fill(0)], // ExtraSamples: none is alpha
    [339, "short", Array(bandCount).fill(3)], // SampleFormat: floating point
    textField(42113, "nan"), // GDAL_NODATA
  ];
  return fields.filter(([, , values]) => values.length > 0);
}

function geoFields({ west, north, lonStep, latStep }: PixelGrid, metadataXml: string): Field[] {
  return [
    [33550, "double", [lonStep, latStep, 0]], // ModelPixelScale
    [33922, "double", [0, 0, 0, west, north, 0]], // ModelTiepoint
    [34735, "short", GEO_KEYS],
    textField(42112, metadataXml), // GDAL_METADATA
  ];
}

function gdalMetadata(bands: Band[], metadata: Metadata): string {
  const escape = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  // GDAL unescapes a value once more after parsing the XML, and cuts it short at a bare ampersand.
  const item = (attributes: string, text: string) =>
    `<Item ${attributes}>${escape(escape(printable(text)))}</Item>`;
  const named = (metadata: Metadata, of = "") =>
    Object.entries(metadata).map(([name, value]) =>
      value === undefined || value === null
        ? ""
        : item(`name="${name.replace(/\W/g, "_")}"${of}`, String(value))
    );
  const items = [
    ...named(metadata),
    ...bands.flatMap(({ name, unit, metadata = {} }, i) => [
      ...named(metadata, ` sample="${i}"`),
      item(`name="DESCRIPTION" sample="${i}" role="description"`, name),
      unit && item(`name="UNITTYPE" sample="${i}" role="unittype"`, unit),
    ]),
  ];
  return `<GDALMetadata>${items.join("")}</GDALMetadata>`;
}
