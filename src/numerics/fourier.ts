/** The front of kernels/fourier.entry.ts. Its errors are about 2e-7 of a signal's root mean square. */
import { loadKernel, reserve } from "./load-kernel.ts";
import { checkFourierSize, type Floats, type Fourier, PLAIN_FOURIER } from "./plain-fourier.ts";

/** What a kernel has that exports kernels/fourier.ts. */
export interface FourierKernel {
  FREE: WebAssembly.Global;
  planBytes(size: number): number;
  makePlan(plan: number, size: number): void;
  transform(plan: number, size: number, re: number, im: number): void;
  realTransform(plan: number, size: number, samples: number, re: number, im: number): void;
  inverseRealTransform(plan: number, size: number, re: number, im: number, to: number, scale: number): void;
}

/** Addresses. */
type Place = Record<"plan" | "re" | "im" | "samples", number>;

/** The kernel's least number of complex values. */
const SMALLEST = 16;
const places = new Map<number, Place>();
let kernel: ReturnType<typeof loadKernel<FourierKernel>>, free: number;

function placeOf(size: number): Place {
  if (places.has(size)) return places.get(size)!;
  checkFourierSize(size);
  kernel ??= loadKernel<FourierKernel>("fourier");
  const plan: number = free ?? kernel.FREE.value, re = plan + kernel.planBytes(size);
  const im = re + 4 * size + 320, samples = im + 4 * size + 320;
  reserve(kernel, free = samples + 8 * size);
  kernel.makePlan(plan, size);
  return places.set(size, { plan, re, im, samples }).get(size)!;
}

const view = (at: number, count: number): Float32Array => new Float32Array(kernel.memory.buffer, at, count);

function put(at: number, count: number, values: ArrayLike<number>): void {
  view(at, count).fill(0, values.length).set(values);
}

function forward(re: Floats, im: Floats): void {
  const size = re.length;
  if (size < SMALLEST) return PLAIN_FOURIER.forward(re, im);
  const at = placeOf(size);
  put(at.re, size, re);
  put(at.im, size, im);
  kernel.transform(at.plan, size, at.re, at.im);
  re.set(view(at.re, size));
  im.set(view(at.im, size));
}

export const FOURIER: Fourier<Float32Array> = {
  forward,
  inverse(re, im) {
    forward(im, re);
    for (let i = 0, scale = 1 / re.length; i < re.length; i++) re[i]! *= scale, im[i]! *= scale;
  },
  real(samples, size) {
    const half = size / 2;
    if (half < SMALLEST) {
      const { re, im } = PLAIN_FOURIER.real(samples, size);
      return { re: Float32Array.from(re), im: Float32Array.from(im) };
    }
    const at = placeOf(half);
    put(at.samples, size, samples);
    kernel.realTransform(at.plan, half, at.samples, at.re, at.im);
    return { re: view(at.re, half + 1).slice(), im: view(at.im, half + 1).slice() };
  },
  inverseReal(spectrum, size, into = new Float32Array(size)) {
    const half = size / 2;
    if (half < SMALLEST) return into.set(PLAIN_FOURIER.inverseReal(spectrum, size)), into;
    const at = placeOf(half);
    put(at.re, half + 1, spectrum.re);
    put(at.im, half + 1, spectrum.im);
    kernel.inverseRealTransform(at.plan, half, at.re, at.im, at.samples, 1 / size);
    into.set(view(at.samples, size));
    return into;
  },
};
