/** The flags of `lithoscope invert --station` as a problem. */
import { InputError } from "../../errors.ts";
import { readCurve, readCurves } from "../../formats/observations/curves.ts";
import { readReceiverFunction } from "../../formats/observations/receiver-function.ts";
import { readText } from "../../formats/table/read-text.ts";
import { parseRayParameter } from "../../forward/ray-parameter.ts";
import { wrapLongitude } from "../../geo/bounds.ts";
import { checkOptions } from "../../inversion/samplers.ts";
import { conversionTimes } from "../../observations/hk-pick.ts";
import type { StationData } from "../../observations/station-data.ts";
import type { Overrides, RunPlan } from "../../workflows/invert/plan.ts";
import { commonPrior, localPrior } from "../../workflows/invert/priors.ts";
import { readSacTrace } from "../../workflows/invert/sac.ts";
import { checkPlace } from "../../query/place.ts";
import type { Store } from "../../store/store.ts";
import type { Flags } from "../shell/flags.ts";
import type { STATION_FLAGS } from "./flags.ts";

const CURVES = [
  ["rayleigh-phase", "rayleighPhase"],
  ["rayleigh-group", "rayleighGroup"],
  ["love-phase", "lovePhase"],
  ["love-group", "loveGroup"],
  ["hv", "hv"],
] as const;

export async function planStation(
  flags: Flags<typeof STATION_FLAGS>,
  rfFiles: readonly string[],
  store: Store | undefined,
  { seed = 1, prior = {}, sampler }: Overrides,
): Promise<RunPlan> {
  const { station: id, lon, lat, elevation } = flags;
  if (!id || lon === undefined || lat === undefined) {
    throw new InputError("give a run file, or --station, --lon and --lat with the station's data");
  }
  checkPlace(lon, lat);
  checkOptions({ prior: commonPrior(prior, "--set"), sampler });
  const warnings: string[] = [];
  const errorFloor = flags["dispersion-error"];
  const data: StationData = flags.surf96
    ? readCurves(await readText(flags.surf96), flags.surf96, { flags: "dispersion", errorFloor }, warnings)
    : {};
  for (const [flag, kind] of CURVES) {
    const file = flags[flag];
    if (file === undefined) continue;
    if (data[kind]) throw new InputError(`--surf96 and --${flag} both give ${kind}`);
    const columns = flags["dispersion-columns"];
    const options = kind !== "hv" ? { flags: "dispersion", errorFloor, columns } : {
      flags: "hv",
      errorFloor: flags["hv-error"],
      // Names of velocities would not suit H/V, but column numbers may serve both.
      columns: flags["hv-columns"] ?? (/vel|slow/i.test(columns ?? "") ? undefined : columns),
      log10: flags["hv-scale"] === "log10",
    };
    data[kind] = readCurve(await readText(file), file, kind, options, warnings);
  }
  for (const file of rfFiles) {
    const options = {
      flags: "rf",
      columns: flags["rf-columns"],
      errorFloor: flags["rf-error"],
      rayParameter: flags["ray-parameter"] === undefined
        ? undefined
        : parseRayParameter(flags["ray-parameter"]),
      gaussian: flags.gaussian,
      amplitude: flags["rf-amplitude"],
    };
    const trace = await readSacTrace(file, options, warnings);
    (data.rf ??= []).push(trace ?? readReceiverFunction(await readText(file), file, options, warnings));
  }
  if (flags.hk) {
    const [moho, vpvs, mohoSd, vpvsSd, vp] = flags.hk.split(",").map(Number);
    data.hk = conversionTimes({ moho: moho!, vpvs: vpvs!, mohoSd, vpvsSd, vp }, { file: "--hk" });
  }
  if (Object.keys(data).length === 0) {
    throw new InputError(
      `give some data: ${CURVES.map(([flag]) => `--${flag}`).join(", ")}, --surf96, --hk or --rf`,
    );
  }
  const site = { id, lon: wrapLongitude(lon), lat, ...elevation !== undefined && { elevationM: elevation } };
  const options = { prior: localPrior(prior, "--set", store)(site), sampler };
  return {
    labels: {},
    problems: [{ ...site, data, seed, options }],
    failed: [],
    warnings: [...new Set(warnings)],
  };
}
