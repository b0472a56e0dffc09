/** The steps as the library offers them: each refuses input that would give a wrong number. */
import { checkGaussian, checkRay, checkSeries, checkWindow, isPositive, need } from "./checks.ts";
import * as spikes from "./deconvolve.ts";
import { moveout as move } from "./moveout.ts";
import * as ringing from "./resonance.ts";
import { alignAndRotate as rotate } from "./rotate.ts";
import { firstArrival as arrival } from "./travel-time.ts";

export const firstArrival: typeof arrival = (wave, degrees, depthKm) => {
  need(wave === "P" || wave === "S", `the wave must be "P" or "S", not ${wave}`);
  need(degrees >= 0 && degrees <= 180, `the distance must be from 0 to 180 degrees, not ${degrees}`);
  need(depthKm >= -10 && depthKm <= 800, `the depth must be from -10 to 800 km, not ${depthKm}`);
  return arrival(wave, degrees, depthKm);
};

export const alignAndRotate: typeof rotate = (up, horizontals, backAzimuth, window, asGiven) => {
  need([1, 2].includes(horizontals?.length), "give a list of one or two horizontals");
  checkSeries(up, ...horizontals);
  const angles = [backAzimuth, ...horizontals.map(({ azimuth }) => azimuth)];
  need(angles.every(Number.isFinite), "give the back-azimuth, and each horizontal's azimuth, in degrees");
  checkWindow(window);
  return rotate(up, horizontals, backAzimuth, window, asGiven);
};

export const deconvolve: typeof spikes.deconvolve = (horizontal, vertical, options) => {
  checkSeries(horizontal, vertical);
  const { start, step, values } = vertical;
  const offset = Math.abs(horizontal.start - start) + Math.abs(horizontal.step - step) * values.length;
  need(offset < 0.01 * step, "the records must share their start and step, as alignAndRotate leaves them");
  need(values.some(Boolean), "the vertical is all zeros");
  checkGaussian(options?.gaussian);
  need(
    [options.maxDelay, options.maxSpikes ?? 1].every(isPositive),
    "maxDelay and maxSpikes must be above 0",
  );
  return spikes.deconvolve(horizontal, vertical, options);
};

export const drawSpikes: typeof spikes.drawSpikes = (list, gaussian, window, step) => {
  need(list.every((each) => Number.isFinite(each.delay + each.amplitude)), "a spike is { delay, amplitude }");
  checkGaussian(gaussian);
  checkWindow(window);
  need(isPositive(step), `the step must be above 0, not ${step}`);
  return spikes.drawSpikes(list, gaussian, window, step);
};

export const moveout: typeof move = (trace, reference) => {
  checkSeries(trace);
  checkGaussian(trace.gaussian);
  checkRay(trace.rayParameter, "trace");
  checkRay(reference, "reference");
  return move(trace, reference);
};

export const measureResonance: typeof ringing.measureResonance = (trace) => {
  checkSeries(trace);
  return ringing.measureResonance(trace);
};

export const removeResonance: typeof ringing.removeResonance = (values, step, resonance, out) => {
  checkSeries({ start: 0, step, values });
  need(Math.abs(resonance?.r0) <= 1 && isPositive(resonance.delay), "give r0 within ±1, and a delay above 0");
  need(
    !out || out !== values && out.length === values.length,
    "out must be another array of the same length",
  );
  return ringing.removeResonance(values, step, resonance, out);
};
