import { MODEL_RADIUS_KM, RADIANS } from "../../geo/sphere.ts";
import type { Random } from "../../numerics/random.ts";

/** A function of place with zero mean and unit variance, nearly Gaussian. */
export type Field = (lon: number, lat: number) => number;

const WAVES = 160;

/** Correlation exp(-d^2 / 2 L^2) at a distance d, where L is `lengthKm`. */
export function smoothField(random: Random, lengthKm: number): Field {
  return sumOfWaves(random, () => ({
    wavenumber: Math.hypot(random.normal(), random.normal(), random.normal()) / lengthKm,
    amplitude: 1,
  }));
}

/** Self-affine between two wavelengths: differences grow as the square root of distance (Hurst exponent 0.5). */
export function roughField(random: Random, shortestKm: number, longestKm: number): Field {
  return sumOfWaves(random, (fraction) => {
    const wavelengthKm = shortestKm * (longestKm / shortestKm) ** fraction;
    return { wavenumber: 2 * Math.PI / wavelengthKm, amplitude: Math.sqrt(wavelengthKm) };
  });
}

/** The waves are plane in space and are read on the sphere, so no projection distorts the field. */
function sumOfWaves(
  random: Random,
  spectrum: (fraction: number) => { wavenumber: number; amplitude: number },
): Field {
  const waves = Array.from({ length: WAVES }, (_, i) => {
    const { wavenumber, amplitude } = spectrum((i + 0.5) / WAVES);
    const [x, y, z] = [random.normal(), random.normal(), random.normal()];
    const scale = MODEL_RADIUS_KM * wavenumber / Math.hypot(x, y, z);
    return { x: x * scale, y: y * scale, z: z * scale, amplitude, phase: random.uniform(0, 2 * Math.PI) };
  });
  const sd = Math.hypot(...waves.map((wave) => wave.amplitude)) / Math.SQRT2;
  return (lon, lat) => {
    const x = Math.cos(lat * RADIANS) * Math.cos(lon * RADIANS);
    const y = Math.cos(lat * RADIANS) * Math.sin(lon * RADIANS);
    const z = Math.sin(lat * RADIANS);
    let sum = 0;
    for (const wave of waves) {
      sum += wave.amplitude * Math.cos(wave.x * x + wave.y * y + wave.z * z + wave.phase);
    }
    return sum / sd;
  };
}
