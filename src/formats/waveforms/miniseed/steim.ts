/** Steim's two compressions: frames of 16 words, the first of which says how the rest are split (SEED manual 2.4, appendix B). */

const FRAME_BYTES = 64;
const MOST_IN_A_FRAME = 15 * 7;
let scratch = new Int32Array(1 << 13);

/** False if the frames are damaged: they hold too few samples, or do not end at the value that they state. */
export function decodeSteim(
  level: 1 | 2,
  view: DataView,
  from: number,
  to: number,
  isLittle: boolean,
  target: Float64Array,
): boolean {
  const count = target.length;
  if (scratch.length < count + MOST_IN_A_FRAME) scratch = new Int32Array(count + MOST_IN_A_FRAME);
  const steps = scratch;
  if (unpack(level, view, from, to, isLittle, steps, count) < count) return false;
  // The first difference is from the record before, so the stated first value replaces it.
  let value = view.getInt32(from + 4, isLittle);
  target[0] = value;
  for (let i = 1; i < count; i++) target[i] = value = value + steps[i]! | 0;
  return value === view.getInt32(from + 8, isLittle);
}

/** Returns how many differences it found. A shift left and then right takes a field with its sign. */
function unpack(
  level: 1 | 2,
  view: DataView,
  from: number,
  to: number,
  isLittle: boolean,
  steps: Int32Array,
  count: number,
): number {
  let n = 0;
  for (let frame = from; frame + FRAME_BYTES <= to && n < count; frame += FRAME_BYTES) {
    const codes = view.getInt32(frame, isLittle);
    for (let i = frame === from ? 3 : 1; i < 16; i++) {
      const code = codes >> 30 - 2 * i & 3, at = frame + 4 * i;
      if (code === 0) continue;
      // Single bytes are in order, whichever way the words are.
      const word = view.getInt32(at, isLittle && code !== 1);
      if (code === 1) {
        steps[n++] = word >> 24;
        steps[n++] = word << 8 >> 24;
        steps[n++] = word << 16 >> 24;
        steps[n++] = word << 24 >> 24;
      } else if (level === 1) {
        if (code === 3) steps[n++] = word;
        else {
          steps[n++] = view.getInt16(at, isLittle);
          steps[n++] = view.getInt16(at + 2, isLittle);
        }
      } else if (code === 2) {
        const split = word >>> 30;
        if (split === 3) {
          steps[n++] = word << 2 >> 22;
          steps[n++] = word << 12 >> 22;
          steps[n++] = word << 22 >> 22;
        } else if (split === 2) {
          steps[n++] = word << 2 >> 17;
          steps[n++] = word << 17 >> 17;
        } else if (split === 1) steps[n++] = word << 2 >> 2;
        else return n;
      } else {
        // Five differences of 6 bits, six of 5, or seven of 4.
        const split = word >>> 30, bits = 6 - split;
        if (split === 3) return n;
        for (let left = split === 2 ? 4 : 2; left < 32; left += bits) steps[n++] = word << left >> 32 - bits;
      }
    }
  }
  return n;
}
