// The twin of ../plain-fourier.ts. It has no static arrays: ../fourier.ts lays out the memory from `FREE` on.
export { inverseRealTransform, makePlan, planBytes, realTransform, transform } from "./fourier";

export const FREE: usize = 1 << 16;
