/** SAC files as radial receiver functions of one Gaussian width, whichever programs wrote them. */
import { greatest, median } from "d3-array";
import { InputError } from "../../errors.ts";
import { parseRayParameter } from "../../forward/ray-parameter.ts";
import type { RfConvention } from "../../observations/rf-convention.ts";
import { measureGaussian } from "../../observations/rf/pulse-width.ts";
import { beginsPositive, noTraces } from "../../observations/rf/quality.ts";
import type { Rejection, Trace } from "../../observations/rf/trace.ts";
import { chooseRayParameter, pickOfP, refuseS } from "./sac-arrivals.ts";
import { componentOf, letterOf, pointsAt } from "./sac-components.ts";
import {
  type ConventionName,
  CONVENTIONS,
  labelledConvention,
  likelyConvention,
  pulseHeight,
} from "./sac-conventions.ts";
import type { SacFile } from "./sac-files.ts";
import { backAzimuthOf, distanceOf, stationName } from "./sac-header.ts";
import type { SacHeader } from "./sac.ts";

/** `gaussian` and `rayParameter` serve files that state none. `gaussian` also chooses among files that do. */
export interface TraceOptions extends RfConvention {
  convention?: ConventionName;
}

/** All that a file says of itself. */
export interface Description extends RfConvention {
  convention?: ConventionName;
  fit?: number;
  /** On the file's own clock. */
  timeOfP?: number;
}

export interface SacTrace extends Trace {
  source: { header: SacHeader; timeOfP: number };
}

export function describeSac({ header, name, values }: SacFile, given?: ConventionName): Description {
  const convention = given ?? labelledConvention(header) ?? likelyConvention(header, name);
  const rules = convention && CONVENTIONS[convention];
  // None of these can be 0, which is written for unset.
  const stated = (field?: keyof SacHeader): number | undefined =>
    field && header[field] as number || undefined;
  const isInside = (time?: number): boolean =>
    time! >= header.b && time! <= header.b + header.delta * values.length;
  const slowness = stated(rules?.rayParameter), misfit = stated(rules?.misfit);
  return {
    convention,
    amplitude: rules?.amplitude,
    gaussian: stated(rules?.gaussian),
    fit: misfit ? 100 * (1 - misfit) : stated(rules?.fit),
    rayParameter: slowness ? inSecondsPerKm(slowness) : undefined,
    timeOfP: (rules?.zeroIsP ? [0, pickOfP(header)] : [pickOfP(header), 0]).find(isInside),
  };
}

/** Users keep other units in these fields than the programs do, and the size tells them apart. */
function inSecondsPerKm(slowness: number): number {
  try {
    return parseRayParameter(slowness);
  } catch {
    return slowness;
  }
}

export function radialTraces(
  files: SacFile[],
  options: TraceOptions,
  rejected: Rejection[],
  warnings: string[],
): SacTrace[] {
  const hasRadials = files.some((file) => componentOf(file) === "radial");
  const traces = files.flatMap((file) => {
    try {
      // An unnamed component with cmpinc 0 is a vertical only beside radials. Among its like, the field is unset.
      const isUnset = !hasRadials && !letterOf(file) && file.header.cmpinc === 0 && !file.header.cmpaz;
      const component = isUnset ? "radial" : componentOf(file) ?? "radial";
      if (component !== "radial") throw new InputError(`its component is ${component}, not radial`);
      if (isUnset) {
        warnings.push("Files that name no component, with cmpaz and cmpinc 0, are taken as radial.");
      }
      return toTrace(file, options, warnings);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rejected.push({ name: file.name, reason: error.reason });
      return [];
    }
  });
  const unstated = traces.filter(({ gaussian }) => Number.isNaN(gaussian));
  if (unstated.length > 0) {
    const measured = median(unstated, measureGaussian);
    if (!(measured! <= 20)) {
      throw new InputError("it states no Gaussian width; give --gaussian", { file: unstated[0]!.name });
    }
    for (const trace of unstated) trace.gaussian = Number(measured!.toPrecision(2));
    warnings.push(
      `${unstated.length} files state no Gaussian width, so ${
        unstated[0]!.gaussian
      } was measured from direct P. ` +
        "Sediment makes that too low: give --gaussian if you know it.",
    );
  }
  const widths = [...Map.groupBy(traces, ({ gaussian }) => Number(gaussian.toPrecision(3)))];
  const chosen = options.gaussian ?? greatest(widths, ([width, same]) => same.length + width / 100)?.[0];
  if (widths.length > 1 && options.gaussian === undefined) {
    warnings.push(
      `The files have Gaussian widths of ${widths.map(([width]) => width).join(" and ")}. ` +
        `The commonest, ${chosen}, is used; --gaussian picks another.`,
    );
  }
  const kept = traces.filter(({ name, gaussian }) => {
    const matches = Math.abs(gaussian / chosen! - 1) < 0.01;
    if (!matches) rejected.push({ name, reason: `its Gaussian width is ${gaussian}, not ${chosen}` });
    return matches;
  });
  if (kept.length === 0) {
    throw noTraces(rejected.toSorted((a, b) => +a.reason.includes("--") - +b.reason.includes("--")));
  }
  return kept;
}

/** Its Gaussian is NaN if nothing states it and the amplitude does not depend on it. */
function toTrace(file: SacFile, options: TraceOptions, warnings: string[]): SacTrace {
  const { header, name, values } = file;
  const own = describeSac(file, options.convention);
  if (own.timeOfP === undefined) {
    refuseS(header, [header.b, header.b + header.delta * values.length]);
    throw new InputError("neither its header a nor time 0 lies within it to mark P");
  }
  refuseS(header, [own.timeOfP, own.timeOfP], own.rayParameter);
  const amplitude = options.amplitude ?? own.amplitude, gaussian = own.gaussian ?? options.gaussian;
  if (!amplitude) {
    throw new InputError(
      "its header is not that of a known program's receiver function; give --convention, or --amplitude and --gaussian" +
        (distanceOf(header) === undefined ? " and --ray-parameter" : ""),
    );
  }
  if (own.convention && !options.convention && !labelledConvention(header)) {
    warnings.push(
      `Files that name no program are laid out like ${own.convention}'s, and are read with a Gaussian of unit ` +
        `${amplitude}. --convention or --amplitude changes that.`,
    );
  }
  if (gaussian === undefined && amplitude === "area") {
    throw new InputError("it states no Gaussian width; give --gaussian");
  }
  if (gaussian! < 0.1 || gaussian! > 20) {
    throw new InputError(`its Gaussian width, ${gaussian}, is not from 0.1 to 20`);
  }
  const series = { start: header.b - own.timeOfP, step: header.delta, values };
  const isReversed = pointsAt(header, 0) && header.cmpinc === 90 && !beginsPositive(series);
  if (isReversed) warnings.push("Radials that point at the source (cmpaz) are turned over.");
  const height = pulseHeight(amplitude, gaussian!) * (isReversed ? -1 : 1);
  return {
    name,
    ...series,
    values: values.map((value) => value / height),
    station: stationName(header),
    lon: header.stlo,
    lat: header.stla,
    backAzimuth: backAzimuthOf(header),
    rayParameter: chooseRayParameter(own.rayParameter ?? options.rayParameter, header, warnings),
    gaussian: gaussian ?? NaN,
    fit: own.fit,
    source: { header, timeOfP: own.timeOfP },
  };
}
