/** The body of `POST /inversions`. It holds its data, and names no file or address. */
import { z } from "@hono/zod-openapi";
import { InputError, LimitError } from "../src/errors.ts";
import { parseRayParameter } from "../src/forward/ray-parameter.ts";
import { wrapLongitude } from "../src/geo/bounds.ts";
import { listDataSets } from "../src/inversion/data-sets.ts";
import type { StationProblem } from "../src/inversion/problem.ts";
import { checkOptions, SAMPLERS } from "../src/inversion/samplers.ts";
import type { StationData } from "../src/observations/station-data.ts";
import { localPrior } from "../src/workflows/invert/priors.ts";
import { checkDatum } from "../src/observations/check-curve.ts";
import { conversionTimes } from "../src/observations/hk-pick.ts";
import { AMPLITUDES, toUnitPeak } from "../src/observations/rf-convention.ts";
import { checkCaveats } from "../src/workflows/build/caveats.ts";
import type { Store } from "../src/store/store.ts";

/** docs/invert.md lists them for users. */
const MOST = {
  stations: 2000,
  periods: 200,
  receiverFunctions: 8,
  times: 5000,
  steps: 2_000_000,
  chains: 16,
  /** Over the stations that set a budget. */
  stepsInAll: 400_000_000,
};

function observations(most: number): Record<"x" | "value" | "sd", z.ZodArray<z.ZodNumber>> {
  const numbers = z.array(z.number()).min(1).max(most);
  return {
    x: numbers.describe("Period, or time from the direct P wave, in seconds."),
    value: numbers,
    sd: numbers,
  };
}

const curve = z.strictObject(observations(MOST.periods)).optional();
const rf = z.strictObject({
  ...observations(MOST.times),
  rayParameter: z.number().optional().describe("Default: 0.06 s/km."),
  gaussian: z.number().optional().describe("Default: 2.5."),
  amplitude: z.enum(AMPLITUDES).optional().describe(
    "Whether the Gaussian has unit peak or area. Default: peak.",
  ),
  resonance: z.strictObject({ r0: z.number(), delay: z.number() }).optional()
    .describe("The resonance filter that the values have been through."),
  noise: z.strictObject({ decay: z.number(), frequency: z.number() }).optional()
    .describe("The errors' correlation, exp(-decay τ) cos(decay frequency τ) at a lag of τ seconds."),
});
const hk = z.strictObject({
  moho: z.number().describe("H, in km below the station."),
  vpvs: z.number(),
  mohoSd: z.number().optional().describe("Default: 3 km."),
  vpvsSd: z.number().optional().describe("Default: 0.08."),
  vp: z.number().optional().describe("What the stack assumed. Default: 6.3 km/s."),
  rayParameter: z.number().optional().describe("Default: 0.06 s/km."),
  events: z.int().optional().describe("How many earthquakes were stacked."),
}).describe("The result of an H-kappa stack.");
const table = z.record(z.string(), z.unknown()).optional().describe("As in a run file.");

export const InversionsBody = z.strictObject({
  stations: z.array(z.strictObject({
    id: z.string().min(1).max(200),
    lon: z.number().min(-180).max(360),
    lat: z.number().min(-90).max(90),
    elevation: z.number().min(-12000).max(9000).optional().describe("Metres."),
    data: z.strictObject({
      rayleighPhase: curve,
      rayleighGroup: curve,
      lovePhase: curve,
      loveGroup: curve,
      hv: curve,
      rf: z.array(rf).min(1).max(MOST.receiverFunctions).optional(),
      hk: hk.optional(),
    }),
    prior: table,
  })).min(1).max(MOST.stations),
  prior: table,
  sampler: table,
  seed: z.int().min(0).default(1),
  title: z.string().max(500).optional(),
  credit: z.string().max(5000).optional(),
  caveats: z.array(z.string()).transform(checkCaveats).optional().describe("They replace the model's."),
  synthetic: z.boolean().optional(),
  force: z.boolean().optional().describe("Invert again even the stations that are stored already."),
});

export function toProblems(
  { stations, prior, sampler = {}, seed }: z.output<typeof InversionsBody>,
  store: Store,
  warnings: string[],
): StationProblem[] {
  const { kind, chains, max_steps: given } = checkOptions({ sampler }).sampler;
  if (kind === "lateral") {
    throw new InputError('the lateral sampler runs only from a run file, with "lithoscope invert"', {
      parameter: "sampler.kind",
    });
  }
  const { cheapness = 1, stepsAChain = 0 } = SAMPLERS[kind].cost ?? {},
    max_steps = given ?? chains * stepsAChain;
  const limit = (what: string, asked: number, most: number): void => {
    if (asked > most) {
      throw new LimitError(`${what} is ${asked}, and the limit is ${most}`, { parameter: "sampler" });
    }
  };
  limit("sampler.max_steps", given ?? 0, cheapness * MOST.steps);
  limit("sampler.chains", chains, MOST.chains);
  limit("sampler.max_steps times the stations", max_steps * stations.length, cheapness * MOST.stepsInAll);
  const ids = new Set<string>();
  return stations.map(({ id, lon, lat, elevation, data: { rf, hk, ...curves }, prior: own }) => {
    try {
      if (ids.has(id)) throw new InputError("it is given twice");
      ids.add(id);
      const data: StationData = curves;
      if (hk) data.hk = conversionTimes(hk);
      if (rf) {
        data.rf = rf.map((one) => {
          const rayParameter = one.rayParameter === undefined
            ? undefined
            : parseRayParameter(one.rayParameter);
          const { resonance, noise } = one, peak = toUnitPeak(one, { ...one, rayParameter }, {}, warnings);
          return { ...peak, ...resonance && { resonance }, ...noise && { noise } };
        });
      }
      for (const { kind, x, value, sd } of listDataSets(data)) {
        if (kind !== "hk") x.forEach((x, i) => checkDatum(kind, { x, value: value[i]!, sd: sd[i]! }, {}));
      }
      const site = {
        id,
        lon: wrapLongitude(lon),
        lat,
        ...elevation !== undefined && { elevationM: elevation },
      };
      const options = { prior: localPrior({ ...prior, ...own }, "", store)(site), sampler };
      checkOptions(options);
      return { ...site, data, seed, options };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`station ${JSON.stringify(id)}: ${error.reason}`, {
        parameter: error.parameter ?? "stations",
      });
    }
  });
}
