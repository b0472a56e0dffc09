import { greatest, rollup } from "d3-array";
import { InputError, listNames } from "../../errors.ts";
import { dispersionSvg } from "../../figures/dispersion-figure.ts";
import type { Source } from "../../formats/waveforms/sac-surface-waves.ts";
import { envelopeImage } from "../../observations/dispersion/envelope-image.ts";
import type { Measurement } from "../../observations/dispersion/measurement.ts";
import type { Settings, Wave } from "../../observations/dispersion/settings.ts";
import { type AnalysedFile, eachRecord, wavesOf } from "./analyse-files.ts";
import type { DispersionOptions } from "./options.ts";

interface Found {
  wave: Wave;
  measurements: Measurement[];
  rejected: { file: string; period: number | null; reason: string }[];
}

/** Of the files whose names hold `show`, the one with the most measurements. */
export async function drawDispersion(
  analysed: AnalysedFile[],
  { wave, measurements, rejected }: Found,
  options: DispersionOptions,
  settings: Record<Source, Settings>,
): Promise<Uint8Array> {
  const counts = rollup(measurements, (rows) => rows.length, ({ file }) => file),
    { show = "", figure } = options;
  const chosen = greatest(
    analysed.filter(({ name }) => name.includes(show)),
    ({ name }) => counts.get(name) ?? 0,
  );
  if (!chosen) throw new InputError(`no measured file has "${show}" in its name`, { parameter: "show" });
  const { name, first, second, km, component, source } = chosen;
  const [record] = await Array.fromAsync(eachRecord([name], options, []));
  const dropped = Map.groupBy(rejected.filter(({ file }) => file === name), ({ reason }) => reason);
  const waves = `${wave === "love" ? "Love" : "Rayleigh"} waves on ${
    source === "noise" ? component : component[1]
  }`;
  const svg = dispersionSvg({
    title: `${first.id} to ${second.id}, ${km.toFixed(km < 10 ? 2 : 0)} km: ${waves}`,
    image: record ? envelopeImage(wavesOf(record), km, settings[source]) : "the file has changed",
    picks: measurements.filter(({ file }) => file === name),
    all: measurements,
    notes: [...dropped].map(([reason, rows]) =>
      `Dropped at ${listNames(rows.map(({ period }) => period!), 12)} s: ${reason}.`
    ),
  });
  if (/\.svg$/i.test(figure!)) return new TextEncoder().encode(svg);
  return (await import("../../figures/svg-to-png.ts")).svgToPng(svg);
}
