/** When a SAC record's P wave comes and at what slowness, and whether the record is of S instead. */
import { InputError } from "../../errors.ts";
import { type Arrival, firstArrival, TELESEISMIC_DEGREES } from "../../observations/rf/travel-time.ts";
import { distanceOf, eventDepthKm, MARKERS } from "./sac-header.ts";
import type { Sac, SacHeader } from "./sac.ts";

/** A marker, the time that the origin predicts, or seconds on the file's clock. */
export type TimeOfP = typeof MARKERS[number] | "origin" | number;

/** With a picker's marks of onset, polarity and weight, as in IPU0. */
const P_LABEL = /^([IEie]?P(diff?|[UDC+ -]?\d?)|p)$/;
const S_LABEL = /^[ie]?S/i;
/** SKS, which also serves for S receiver functions, comes up to this long before S. */
const NEAR_S_SECONDS = 70;
/** A record with no P marked may be one that was cut around P, if it is no longer. */
const LONGEST_CUT_SECONDS = 300;
const DISTANCE = `a distance of ${TELESEISMIC_DEGREES.join(" to ")} degrees`;

function labelled(header: SacHeader, label: RegExp): number[] {
  return MARKERS.flatMap((name) => label.test(header[`k${name}`] ?? "") ? header[name] ?? [] : []);
}

/** `a`, unless it is labelled as S; then a `t` marker labelled P. */
export function pickOfP(header: SacHeader): number | undefined {
  return (S_LABEL.test(header.ka ?? "") ? undefined : header.a) ?? labelled(header, P_LABEL)[0];
}

/** Its time is on the file's clock, and NaN with no origin time. A source of no stated depth is at the surface. */
export function predictedArrival(header: SacHeader, wave: "P" | "S"): Arrival | undefined {
  const arrival = firstArrival(wave, distanceOf(header) ?? NaN, eventDepthKm(header) ?? 0);
  return arrival && { ...arrival, time: header.o! + arrival.time };
}

/** Throws if the wave from `start` to `end` on the file's clock is S. */
export function refuseS(header: SacHeader, [start, end]: [number, number], rayParameter?: number): void {
  const holds = (time: number, slack: number = 1): boolean => time >= start - slack && time <= end + slack;
  if (labelled(header, P_LABEL).some((time) => holds(time))) return;
  const s = predictedArrival(header, "S");
  const sign = header.kuser0 === "rf" && header.kuser1?.endsWith("S")
    ? `kuser1 is ${header.kuser1}`
    : labelled(header, S_LABEL).some((time) => holds(time))
    ? "its marker says so"
    : s && holds(s.time, NEAR_S_SECONDS)
    ? `ak135 has S ${(s.time - header.o!).toFixed(0)} s after the origin`
    : s && Math.abs(rayParameter! / s.rayParameter - 1) < 0.03
    ? "its ray parameter is that of S at its distance"
    : undefined;
  if (sign) throw new InputError(`it is of the S wave (${sign}), and only P receiver functions can be used`);
}

/** On the file's clock. Undefined for a short record that does not say. */
export function findP(
  { header, values }: Sac,
  given: TimeOfP | undefined,
  warnings: string[],
): number | undefined {
  const [start, end] = [header.b, header.b + header.delta * values.length];
  const predicted = predictedArrival(header, "P")?.time ?? NaN;
  if (given !== undefined) {
    const time = typeof given === "number" ? given : given === "origin" ? predicted : header[given];
    if (Number.isFinite(time)) return time;
    throw new InputError(`its header gives no time for --p-at ${given}`);
  }
  const pick = pickOfP(header);
  if (pick! >= start && pick! <= end) {
    refuseS(header, [pick!, pick!]);
    if (Math.abs(pick! - predicted) > 30) {
      warnings.push(
        "Some marks of P are over 30 s from the time that ak135 gives. --p-at origin uses that time.",
      );
    }
    return pick;
  }
  // The taper would spoil a P wave at the very start.
  if (predicted >= start + 3 && predicted <= end) {
    warnings.push(
      "Where no P is marked, it is predicted from the origin time with ak135" +
        (eventDepthKm(header) === undefined ? ", for a source at the surface since evdp is not set." : "."),
    );
    return predicted;
  }
  refuseS(header, [start, end]);
  const span = `the record, which runs from ${start.toFixed(1)} to ${end.toFixed(1)} s`;
  const cure = "give --p-at, with a marker such as t0 or a time";
  if (pick !== undefined) {
    throw new InputError(`P is marked at ${pick.toFixed(1)} s, outside ${span}; ${cure}`);
  }
  if (end - start > LONGEST_CUT_SECONDS) {
    throw new InputError(
      Number.isNaN(predicted)
        ? `no P is marked, in a or a t labelled P, and to predict it needs the origin time (o) and ${DISTANCE}; ${cure}`
        : `no P is marked, and the origin time puts it at ${
          predicted.toFixed(1)
        } s, outside ${span}; ${cure}`,
    );
  }
  warnings.push("Records with no P marked are taken as ready: whole, with no detrending or taper.");
  if (predicted < start - 10 || predicted > end) {
    warnings.push("The origin time (o) puts P outside some records. Check that they are of P.");
  }
}

export function checkRayParameter(value: number): number {
  if (value >= 0.01 && value <= 0.115) return value;
  throw new InputError(
    `a ray parameter of ${Number(value.toPrecision(4))} s/km is not that of a distant P wave`,
  );
}

/** The one that is stated, or else that of the event's distance and depth. */
export function chooseRayParameter(
  stated: number | undefined,
  header: SacHeader,
  warnings: string[],
): number {
  if (stated !== undefined) return checkRayParameter(stated);
  const arrival = predictedArrival(header, "P");
  if (!arrival) throw new InputError(`it states no ray parameter, nor ${DISTANCE}; give --ray-parameter`);
  warnings.push(
    "Where a file states no ray parameter, ak135's for its distance and " +
      (eventDepthKm(header) === undefined ? "a source at the surface is used." : "depth is used."),
  );
  return arrival.rayParameter;
}
