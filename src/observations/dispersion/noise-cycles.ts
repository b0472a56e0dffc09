/** From the analyses of an array's correlations to velocities: each curve's whole cycles, and the rules. */
import { greatest, least } from "d3-array";
import { EARTH_RADIUS_KM, unitVector, type Vector } from "../../geo/sphere.ts";
import { type ArrayCurve, arrayCurve, type Known, Offset, ownVariance, type Piece } from "./array-curve.ts";
import { BROKEN, type Segment, tooNear } from "./frequency-time.ts";
import { type AnalysedPath, measurementOf, type Outcomes } from "./measurement.ts";
import { indexAt, omegaAt, type Settings, TURN, type Wave } from "./settings.ts";

/**
 * In even noise a correlation's spectrum is a Bessel function of kr (Aki 1957): J0 on verticals, J0 - J2 on
 * horizontals and J1 between the two. Its causal half is delayed by kr - lead + near / kr. The best come first.
 */
export const COMPONENTS: Record<string, { wave: Wave; lead: number; near: number }> = {
  ZZ: { wave: "rayleigh", lead: Math.PI / 4, near: -1 / 8 },
  RR: { wave: "rayleigh", lead: Math.PI / 4, near: 7 / 8 },
  ZR: { wave: "rayleigh", lead: 3 * Math.PI / 4, near: 3 / 8 },
  RZ: { wave: "rayleigh", lead: -Math.PI / 4, near: 3 / 8 },
  TT: { wave: "love", lead: Math.PI / 4, near: 7 / 8 },
};

const NEIGHBOURS = 3;
/** The least odds on a path's cycle against the next, and on the array's. Under `SURE` the array's gets a warning. */
const PATH_ODDS = 10, ARRAY_ODDS = 3, SURE = 100;
/** In turns. A path this far from every cycle has a reversed station, a wrong clock or another wave. */
const FARTHEST = 0.35;
/** A station is called reversed only on so many pairs, and at such odds. */
const FEWEST_PAIRS = 3, SLIP_ODDS = 300;

interface Placed extends Piece {
  path: AnalysedPath;
}

/** The outcomes of each path, in their order. */
export function settleNoise(
  paths: AnalysedPath[],
  settings: Settings,
  wave: Wave,
  warnings: string[],
  known?: Known,
): Outcomes[] {
  const leadOf = ({ component }: AnalysedPath): number =>
    COMPONENTS[component]!.lead + settings.phaseShift * TURN / 360;
  const pieces = paths.flatMap((path) =>
    path.segments.map((segment) => ({ segment, path, km: path.km, lead: leadOf(path) }))
  );
  const isOnePath = pieces.every(({ path }) => path === pieces[0]!.path);
  const curve = pieces.length > 0 ? arrayCurve(pieces, isOnePath, wave, known) : undefined;
  const slip = curve && !isOnePath ? likeliestSlip(pieces, curve) : undefined;
  if (slip?.station !== undefined) {
    const isSound = ({ first, second }: AnalysedPath): boolean =>
      first.id !== slip.station && second.id !== slip.station;
    warnings.push(`${slip.station} seems reversed, so its pairs are left out. Check its polarity and clock.`);
    const rest = settleNoise(paths.filter(isSound), settings, wave, warnings, known).values();
    return paths.map((path) =>
      isSound(path)
        ? rest.next().value!
        : path.readings.map((reading) => typeof reading === "string" ? reading : "a station seems reversed")
    );
  }
  if (slip) {
    const degrees = (settings.phaseShift + slip.degrees + 450) % 360 - 90;
    warnings.push(
      `The phases suit --phase-shift ${degrees} far better than ${settings.phaseShift}, so these velocities may ` +
        "all be wrong. A correlation needs 0, and a Green's function made as minus its time derivative needs -90.",
    );
  }
  if (curve) warnings.push(...doubts(curve, isOnePath, known));
  const turns = curve && !(curve.rival && curve.rival.odds < ARRAY_ODDS) ? turnsOf(pieces, curve) : undefined;
  return paths.map((path) =>
    path.readings.map((reading, at) => {
      if (typeof reading === "string") return reading;
      const whole = turns?.get(reading.segment) ?? "the array's cycle is in doubt";
      const period = settings.periods[at]!, lead = leadOf(path), { near } = COMPONENTS[path.component]!;
      if (typeof whole === "string") {
        return reading.time < settings.minWavelengths * period ? tooNear(settings) : whole;
      }
      const far = reading.delay + lead + TURN * whole, radians = far - near / far;
      if (!(far > 0 && radians >= TURN * settings.minWavelengths)) return tooNear(settings);
      if (indexAt(period) >= overtaken(reading.segment, lead + TURN * whole)) {
        return "the group velocity has passed the phase velocity, as where another mode takes over";
      }
      return measurementOf(path, at, period, radians);
    })
  );
}

/** A reversed station, or another convention in all the files, if the array's phases suit it far better. */
function likeliestSlip(
  pieces: Placed[],
  curve: ArrayCurve,
): { station?: string; degrees: number } | undefined {
  const ends = pieces.flatMap((piece) =>
    [piece.path.first, piece.path.second].map(({ id }) => ({ id, piece }))
  );
  const stations = [...Map.groupBy(ends, ({ id }) => id)]
    .map(([station, own]) => ({ station, degrees: 180, own: own.map(({ piece }) => piece) }))
    .filter(({ own }) =>
      own.length < pieces.length && new Set(own.map(({ path }) => path)).size >= FEWEST_PAIRS
    );
  const slips = [...[-90, 90, 180].map((degrees) => ({ degrees, own: pieces })), ...stations]
    .map((slip) => ({ ...slip, odds: curve.oddsOfLead(slip.own, slip.degrees * TURN / 360) }));
  const likeliest = greatest(slips, ({ odds }) => odds)!;
  return likeliest.odds >= SLIP_ODDS ? likeliest : undefined;
}

/** The grid's index from which, towards short periods, the curve is no longer the fundamental mode's. */
function overtaken({ first, delays, times, timeSds }: Segment, added: number): number {
  const at = delays.findIndex((delay, i) =>
    delay + added > 3 * TURN && (delay + added) / omegaAt(first + i) > 1.02 * times[i]! + 3 * timeSds[i]!
  );
  return at < 0 ? Infinity : first + at;
}

/** How many more turns `to` lacks than `from`, if the group time runs straight across the gap between them. */
function turnsBetween(from: Segment, to: Segment): number {
  const [i, j] = from.first < to.first ? [from.delays.length - 1, 0] : [0, to.delays.length - 1];
  const rise = (omegaAt(to.first + j) - omegaAt(from.first + i)) * (from.times[i]! + to.times[j]!) / 2;
  return (from.delays[i]! + rise - to.delays[j]!) / TURN;
}

function doubts({ period, velocity, rival }: ArrayCurve, isOnePath: boolean, known?: Known): string[] {
  const isUnsure = rival !== undefined && rival.odds < SURE;
  if (!isUnsure && !(isOnePath && !known)) return [];
  return [
    [
      isOnePath
        ? `There is only one pair, so its cycle rests on ${
          known ? "--reference" : "the Earth's usual velocities"
        } alone.`
        : "The pairs are too few or too alike to be sure of the cycle.",
      `The best choice gives ${velocity.toFixed(2)} km/s at ${period.toPrecision(3)} s.`,
      rival && `The next gives ${rival.velocity.toFixed(2)}` +
        (isUnsure ? `, at odds of only ${rival.odds.toFixed(1)} to 1 against.` : "."),
      "Add pairs of other lengths, or give a known velocity with --reference.",
    ].filter(Boolean).join(" "),
  ];
}

/**
 * The turns that each segment lacks, or why they cannot be told. Those with the fewest wavelengths go first. A long
 * path may be a cycle from the array's mean, so it also leans on settled paths that share one end and nearly the other.
 */
function turnsOf(
  pieces: Placed[],
  { wavenumber, groupSlowness, scatter }: ArrayCurve,
): Map<Segment, number | string> {
  interface Settled extends Piece {
    turns: number;
    end: Vector;
  }
  const judged = pieces.map((piece) => {
    const { segment, km, lead } = piece, offset = new Offset();
    segment.delays.forEach((delay, i) => {
      // A path that is slow in group velocity is slow in phase too, by about half as much.
      const excess = Math.log(segment.times[i]! / (km * groupSlowness(segment.first + i)));
      const radians = km * wavenumber(segment.first + i) * Math.exp(excess / 2);
      const share = scatter ** 2 + (excess / 3) ** 2;
      offset.add(radians - delay - lead, share * radians ** 2 + ownVariance(segment, i, radians));
    });
    return { piece, offset };
  }).sort((a, b) => a.offset.variance - b.offset.variance);

  const found = new Map<Segment, number | string>(), settledAt = new Map<string, Settled[]>();
  for (const { piece, offset } of judged) {
    const { segment, km, lead, path: { first, second } } = piece;
    const ends = [[first, second], [second, first]].map(([shared, other]) => {
      if (!settledAt.has(shared!.id)) settledAt.set(shared!.id, []);
      return { settled: settledAt.get(shared!.id)!, end: unitVector(other!.lon, other!.lat) };
    });
    const nearest: { other: Settled; gap: number }[] = [];
    for (const { settled, end: [x, y, z] } of ends) {
      for (const other of settled) {
        const { end } = other;
        const gap = EARTH_RADIUS_KM * Math.sqrt((end[0] - x) ** 2 + (end[1] - y) ** 2 + (end[2] - z) ** 2);
        if (
          gap >= (nearest[NEIGHBOURS - 1]?.gap ?? km / 2) ||
          other.segment.first >= segment.first + segment.delays.length
        ) continue;
        nearest.push({ other, gap });
        nearest.sort((a, b) => a.gap - b.gap).splice(NEIGHBOURS);
      }
    }
    for (const { other, gap } of nearest) {
      segment.delays.forEach((delay, i) => {
        const j = segment.first + i - other.segment.first, theirs = other.segment.delays[j];
        if (theirs === undefined) return;
        const radians = (theirs + other.lead + TURN * other.turns) * km / other.km;
        const noise = ownVariance(segment, i, radians) +
          (km / other.km) ** 2 * ownVariance(other.segment, j, radians * other.km / km);
        const excess = Math.log(segment.times[i]! * other.km / (other.segment.times[j]! * km));
        offset.add(
          radians - delay - lead,
          (scatter ** 2 * gap / km + (excess / 3) ** 2) * radians ** 2 + noise,
        );
      });
    }
    const turns = Math.round(offset.mean / TURN), miss = Math.abs(offset.mean / TURN - turns);
    if (TURN ** 2 * (1 - 2 * miss) / (2 * offset.variance) < Math.log(PATH_ODDS) || miss > FARTHEST) {
      found.set(
        segment,
        miss > FARTHEST ? "the phase is about half a cycle from the array's" : "the path's cycle is in doubt",
      );
      continue;
    }
    const sibling = least(
      piece.path.segments.filter((other) => typeof found.get(other) === "number"),
      (other) => Math.abs(other.first - segment.first),
    );
    if (sibling && Math.abs(turnsBetween(sibling, segment) + (found.get(sibling) as number) - turns) > 0.25) {
      found.set(segment, BROKEN);
      continue;
    }
    found.set(segment, turns);
    for (const { settled, end } of ends) settled.push({ segment, km, lead, turns, end });
  }
  return found;
}
