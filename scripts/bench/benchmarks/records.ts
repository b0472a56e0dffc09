/** A month of miniSEED from seven stations, a response's spectrum and a day's decimation, by CPU time from cold. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { daysOf, indexArchive, loadSpan } from "../../../src/formats/waveforms/archive.ts";
import { readResponses } from "../../../src/formats/waveforms/responses/read-responses.ts";
import { responseSpectrum } from "../../../src/observations/records/evaluate-response.ts";
import { DAY_SECONDS } from "../../../src/observations/records/record.ts";
import { fillSpan } from "../../../src/observations/records/span.ts";
import type { Benchmark, Figure } from "../benchmark.ts";
import { DATA } from "../calibration.ts";

function timed(name: string, work: () => void, target?: number): Figure {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return { name, value: (user + system) / 1000, unit: "ms", target };
}

export const run: Benchmark = async () => {
  const folder = join(DATA, "waveforms/noise-california-2005-05");
  if (!existsSync(folder)) {
    console.warn(`Skipped: ${folder} was not found. Set LITHOSCOPE_TEST_DATA.`);
    return [];
  }
  const [epoch] = await readResponses([join(folder, "resp/RESP.AZ.MONP..LHZ")], [], []);
  const samples = new Float64Array(100 * DAY_SECONDS).map((_, i) => i % 1000);
  return [
    timed("Index and decode the California month", () => {
      for (const channel of indexArchive([join(folder, "mseed")], [])) {
        for (const day of daysOf(channel)) loadSpan(channel, day * DAY_SECONDS, (day + 1) * DAY_SECONDS, []);
      }
    }, 200),
    timed(
      "A response of 12 stages at 32,768 frequencies",
      () => responseSpectrum(epoch!.response!, 2 ** -17, 2 ** 15),
    ),
    timed(
      "A day from 100 samples a second to 1",
      () => fillSpan([{ start: 0, rate: 100, samples }], 0, DAY_SECONDS, 1),
    ),
  ];
};
