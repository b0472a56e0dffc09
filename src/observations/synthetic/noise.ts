/**
 * Synthetic ambient noise over the rift. Every frequency of every day has one Rayleigh and one Love wave, each with
 * its own random phase and direction. Rays are straight, and nothing attenuates or scatters.
 */
import { range } from "d3-array";
import { geodesicKm, WGS84_FLATTENING } from "../../geo/ellipsoid.ts";
import { RADIANS } from "../../geo/sphere.ts";
import { FOURIER } from "../../numerics/fourier.ts";
import type { Random } from "../../numerics/random.ts";
import type { Site } from "../correlation.ts";
import { DAY_SECONDS } from "../records/record.ts";
import { valueAt } from "../rf/series.ts";
import { type Curves, RIFT, riftCurves, riftShare, shareAt } from "./rift.ts";

/** A day of ground velocity in counts, at one sample a second, with Z up. */
export type StationDay = Record<"Z" | "N" | "E", Int32Array>;

const SIZE = 2 ** 17;
const [LOWEST_HZ, HIGHEST_HZ] = [1 / 200, 1 / 3.6];
const FIRST_BIN = Math.ceil(LOWEST_HZ * SIZE), BINS = Math.floor(HIGHEST_HZ * SIZE) - FIRST_BIN;
const SOLVED_FREQUENCIES = 100;
/** Several times the radians of phase across an array, or the directions would show as false arrivals. */
const DIRECTIONS = 2048;
/** Slowness is a cubic in the rift's share, through its values at these. */
const SHARES = [0, 0.25, 0.75, 1];
const PATH_STEP_KM = 20;
/** Amplitudes, against the Rayleigh wave's vertical: of the Love wave, and of the noise that no two sensors share. */
const LOVE = 0.7, LOCAL = 0.3;
/** Waves from the west have this much more power than the mean, and those from the east as much less. */
const UNEVENNESS = 0.3;
const COUNTS = 100;

/** One wave for each frequency. */
interface Waves {
  direction: Uint16Array;
  phase: Float64Array;
  amplitude: Float64Array;
}

const AZIMUTHS = range(DIRECTIONS).map((i) => 2 * Math.PI * i / DIRECTIONS);

/** Gives the function that makes a day, as each station's records in turn. */
export function noiseField(stations: readonly Site[]): (random: Random) => Generator<StationDay> {
  const curves = SHARES.map(curvesByBin),
    spectrum = range(BINS).map((bin) => level((FIRST_BIN + bin) / SIZE));
  const { percent, fastAzimuth } = RIFT.anisotropy;
  const speedUp = AZIMUTHS.map((to) => 1 + percent / 100 * Math.cos(2 * (to - fastAzimuth * RADIANS)));
  const sites = stations.map((site) => {
    // North turns from one meridian to the next.
    const turned = (site.lon - RIFT.centre[0]) * RADIANS * Math.sin(site.lat * RADIANS);
    return {
      lengths: pathLengths(site),
      hv: curvesByBin(shareAt(site)).hv,
      north: AZIMUTHS.map((to) => Math.cos(to + turned)),
      east: AZIMUTHS.map((to) => Math.sin(to + turned)),
    };
  });
  const delay = (
    wave: "rayleigh" | "love",
    lengths: Float64Array,
    direction: number,
    bin: number,
  ): number => {
    let seconds = 0;
    for (let i = 0; i < SHARES.length; i++) {
      seconds += lengths[direction * SHARES.length + i]! / curves[i]![wave][bin]!;
    }
    return wave === "rayleigh" ? seconds / speedUp[direction]! : seconds;
  };

  return function* (random) {
    const rayleigh = drawWaves(spectrum, 1, random), love = drawWaves(spectrum, LOVE, random);
    const blank = () => ({ re: new Float32Array(SIZE / 2 + 1), im: new Float32Array(SIZE / 2 + 1) });
    const z = blank(), n = blank(), e = blank();
    // Uniform, since the sum over frequencies is Gaussian either way.
    const local = (bin: number): number =>
      LOCAL * spectrum[bin]! * Math.sqrt(6) * (random.uint32() / 2 ** 32 - 0.5);
    for (const { lengths, hv, north, east } of sites) {
      for (let bin = 0; bin < BINS; bin++) {
        const at = FIRST_BIN + bin, omega = 2 * Math.PI * at / SIZE;
        const r = rayleigh.direction[bin]!, l = love.direction[bin]!;
        const ofR = rayleigh.phase[bin]! - omega * delay("rayleigh", lengths, r, bin);
        const ofL = love.phase[bin]! - omega * delay("love", lengths, l, bin);
        const upRe = rayleigh.amplitude[bin]! * Math.cos(ofR),
          upIm = rayleigh.amplitude[bin]! * Math.sin(ofR);
        const sideRe = love.amplitude[bin]! * Math.cos(ofL), sideIm = love.amplitude[bin]! * Math.sin(ofL);
        // In retrograde motion the radial leads the vertical by a quarter of a cycle.
        const aheadRe = -hv[bin]! * upIm, aheadIm = hv[bin]! * upRe;
        z.re[at] = upRe + local(bin);
        z.im[at] = upIm + local(bin);
        n.re[at] = aheadRe * north[r]! - sideRe * east[l]! + local(bin);
        n.im[at] = aheadIm * north[r]! - sideIm * east[l]! + local(bin);
        e.re[at] = aheadRe * east[r]! + sideRe * north[l]! + local(bin);
        e.im[at] = aheadIm * east[r]! + sideIm * north[l]! + local(bin);
      }
      yield { Z: counts(z), N: counts(n), E: counts(e) };
    }
  };
}

function counts(spectrum: Record<"re" | "im", Float32Array>): Int32Array {
  const motion = FOURIER.inverseReal(spectrum, SIZE), scale = COUNTS * SIZE / Math.sqrt(2 * BINS);
  const samples = new Int32Array(DAY_SECONDS);
  for (let i = 0; i < DAY_SECONDS; i++) samples[i] = Math.round(scale * motion[i]!);
  return samples;
}

/** The amplitude spectrum: the two microseisms above a floor. */
function level(hz: number): number {
  const peak = (period: number): number => Math.exp(-0.5 * (Math.log(hz * period) / 0.2) ** 2);
  return 0.2 + 0.3 * peak(15) + peak(7);
}

function drawWaves(spectrum: number[], size: number, random: Random): Waves {
  const direction = Uint16Array.from(spectrum, () => random.uint32() % DIRECTIONS);
  return {
    direction,
    phase: Float64Array.from(spectrum, () => random.uniform(0, 2 * Math.PI)),
    amplitude: Float64Array.from(
      spectrum,
      (level, bin) => size * level * Math.sqrt(1 + UNEVENNESS * Math.sin(AZIMUTHS[direction[bin]!]!)),
    ),
  };
}

function curvesByBin(share: number): Curves {
  const step = (HIGHEST_HZ - LOWEST_HZ) / (SOLVED_FREQUENCIES - 1);
  const solved = riftCurves(share, range(SOLVED_FREQUENCIES).map((i) => 1 / (LOWEST_HZ + i * step)));
  const [rayleigh, love, hv] = [solved.rayleigh, solved.love, solved.hv].map((values) => {
    const series = { start: LOWEST_HZ, step, values };
    return new Float64Array(BINS).map((_, bin) => valueAt(series, (FIRST_BIN + bin) / SIZE));
  });
  return { rayleigh: rayleigh!, love: love!, hv: hv! };
}

/**
 * For each direction, the kilometres to count at each of `SHARES` on the way to a station. They start where the front
 * crosses the rift's centre, and it is straight there, which keeps it least bent over the array.
 */
function pathLengths(site: Site): Float64Array {
  const km = geodesicKm(RIFT.centre, [site.lon, site.lat]), bearing = bearingOf(site);
  const lengths = new Float64Array(DIRECTIONS * SHARES.length), steps = Math.ceil(km / PATH_STEP_KM);
  AZIMUTHS.forEach((to, direction) => {
    const along = km * Math.cos(bearing - to), across = km * Math.sin(bearing - to);
    for (let step = 0; step < steps; step++) {
      const share = riftShare(Math.sqrt(across ** 2 + (along * (step + 0.5) / steps) ** 2));
      for (let i = 0; i < SHARES.length; i++) {
        let weight = along / steps;
        for (const other of SHARES) if (other !== SHARES[i]) weight *= (share - other) / (SHARES[i]! - other);
        lengths[direction * SHARES.length + i]! += weight;
      }
    }
  });
  return lengths;
}

/** In radians from the rift's centre, on the ellipsoid: a sphere's would stretch the array by a false anisotropy. */
function bearingOf({ lon, lat }: Site): number {
  const [middleLon, middleLat] = RIFT.centre,
    squash = 1 - WGS84_FLATTENING,
    turn = (lon - middleLon) * RADIANS;
  const [here, there] = [middleLat, lat].map((degrees) => Math.atan(squash * Math.tan(degrees * RADIANS)));
  const out = Math.cos(there!) * Math.cos(turn) - Math.cos(here!),
    up = squash * (Math.sin(there!) - Math.sin(here!));
  const north = up * Math.cos(middleLat * RADIANS) - out * Math.sin(middleLat * RADIANS);
  return Math.atan2(Math.cos(there!) * Math.sin(turn), north);
}
