import type { Command } from "commander";
import { boxParameters, zarrFormat } from "../../routes/export.ts";
import { position, rasterSlice } from "../../routes/parameters.ts";
import { queryStack, stackTask } from "../../tiles/stack.ts";
import { InputError } from "../errors.ts";
import { describeBox } from "../formats/export/dataset.ts";
import { encodeGeoCsv } from "../formats/export/geocsv.ts";
import { assumptionsOf, profileModel96 } from "../formats/export/model96.ts";
import { encodeNetcdf } from "../formats/export/netcdf.ts";
import { runPaced } from "../pace.ts";
import { saveFile, saveFolder } from "../formats/export/save.ts";
import { encodeZarr } from "../formats/export/zarr.ts";
import { zipStream } from "../formats/export/zip-stream.ts";
import { queryBox } from "../query/box.ts";
import type { ModelSource } from "../query/model-source.ts";
import { MODEL_ARGUMENT, withModel } from "./shell/data-directory.ts";
import { addFlags, type Flags } from "./shell/flags.ts";
import { interruptible } from "./shell/interruptible.ts";
import { note, printJson } from "./shell/terminal.ts";

const FLAGS = {
  ...boxParameters,
  zarr_format: zarrFormat,
  stat: rasterSlice.stat.describe("For .tif: the statistics of each depth, as a comma list. Default: mean."),
  level: rasterSlice.level,
  threshold: rasterSlice.threshold,
  lon: position.lon.describe("For .mod: degrees east.").optional(),
  lat: position.lat.describe("For .mod: degrees north.").optional(),
};

const BOX = [...Object.keys(boxParameters), "quantiles"];
/** Each format's extensions, and the flags that it takes. */
const FORMATS = {
  netcdf: [/\.nc(\.gz)?$/i, BOX],
  geocsv: [/\.(geo)?csv(\.gz)?$/i, BOX],
  zarr: [/\.zarr(\.zip|[\\/]*)$/i, [...BOX, "zarr_format"]],
  geotiff: [/\.tiff?$/i, [...BOX, "stat", "level", "threshold"]],
  model96: [/\.(mod|mod96|model96)$/i, ["lon", "lat", "depths", "variable"]],
} satisfies Record<string, [RegExp, string[]]>;

type Format = keyof typeof FORMATS;
type ExportFlags = Flags<typeof FLAGS> & { quantiles?: false };

export function addExportCommand(program: Command): void {
  const command = program.command("export")
    .description("The volume, or a box or a profile of it, in the format that the extension names.");
  const readFlags = addFlags(command, FLAGS);
  command.option("--no-quantiles", "Keep only the mean and the sd.").argument(...MODEL_ARGUMENT)
    .argument("<file>", "Ends in .nc, .csv or .geocsv (each optionally .gz), .zarr, .zarr.zip, .tif or .mod.")
    .action(async (ref: string, file: string, { quantiles }: { quantiles: boolean }) => {
      const flags: ExportFlags = { ...readFlags(), quantiles: quantiles ? undefined : false };
      const format = chooseFormat(file, flags);
      await withModel(ref, flags, async (model) => {
        const bytes = await interruptible(file, (signal) => write(model, format, file, flags, signal));
        if (flags.json) printJson({ model: model.id, version: model.version, file, format, bytes });
        else note(`Wrote ${file}`);
      });
    });
}

function chooseFormat(file: string, { data: _data, json: _json, ...flags }: ExportFlags): Format {
  const format = (Object.keys(FORMATS) as Format[]).find((name) => FORMATS[name][0].test(file));
  if (!format) {
    throw new InputError(
      "the extension must be .nc, .csv or .geocsv (each optionally .gz), .zarr, .zarr.zip, .tif or .mod",
      { file },
    );
  }
  for (const [name, value] of Object.entries(flags)) {
    if (value === undefined || FORMATS[format][1].includes(name)) continue;
    const flag = name === "quantiles" ? "no-quantiles" : name.replace("_", "-");
    throw new InputError(`--${flag} does not apply to ${format}`, { file });
  }
  return format;
}

async function write(
  model: ModelSource,
  format: Format,
  file: string,
  flags: ExportFlags,
  signal: AbortSignal,
): Promise<number> {
  if (format === "model96") {
    const { lon, lat, depths, variable } = flags;
    if (lon === undefined || lat === undefined) {
      throw new InputError("a profile needs --lon and --lat", { file });
    }
    const warnings: string[] = [];
    const text = profileModel96(model, { lon, lat, depths, variable }, warnings);
    for (const line of assumptionsOf(text)) note(line);
    for (const warning of warnings) note(`warning: ${warning}`);
    return saveFile(file, [new TextEncoder().encode(text)], signal);
  }
  if (format === "geotiff") {
    const task = stackTask(queryStack(model, flags), { bbox: flags.bbox, stats: flags.stat }, model.manifest);
    return saveFile(file, await runPaced(task), signal);
  }
  const dataset = describeBox(queryBox(model, flags));
  for (const warning of dataset.box.warnings) note(`warning: ${warning}`);
  if (format === "zarr") {
    const entries = encodeZarr(dataset, flags.zarr_format === "2" ? 2 : 3);
    return /\.zip$/i.test(file)
      ? saveFile(file, zipStream(entries), signal)
      : saveFolder(file, entries, signal);
  }
  const chunks = format === "netcdf" ? encodeNetcdf(dataset).chunks : encodeGeoCsv(dataset);
  if (!/\.gz$/i.test(file)) return saveFile(file, chunks, signal);
  const plain = ReadableStream.from(chunks as AsyncIterable<BufferSource>);
  return saveFile(file, plain.pipeThrough(new CompressionStream("gzip")), signal);
}
