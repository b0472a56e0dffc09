import { LRUCache } from "lru-cache";

/** For the decoded planes of all models together. */
const CACHE_BYTES = 160 << 20;

interface Slot {
  table: (Float32Array | null | undefined)[];
  block: number;
}

/** It only keeps the accounts: a hit reads an array and never touches it, so the oldest plane goes first. */
let held = accounts(CACHE_BYTES);

function accounts(maxSize: number): LRUCache<Slot, Float32Array> {
  return new LRUCache({
    maxSize,
    sizeCalculation: (plane) => plane.byteLength + 200,
    dispose: (_, { table, block }) => table[block] = undefined,
  });
}

/** For a thread that is one of several, each with planes of its own. */
export function limitPlanes(bytes: number): void {
  held.clear();
  held = accounts(bytes);
}

/** One statistic of a field, block by block, each computed when first needed and kept while memory allows. */
export class Planes {
  readonly #table: Slot["table"];

  /** `load` gives null for a block with no data. */
  constructor(blockCount: number, private readonly load: (block: number) => Float32Array | null) {
    this.#table = new Array(blockCount).fill(undefined);
  }

  get(block: number): Float32Array | null {
    const known = this.#table[block];
    if (known !== undefined) return known;
    const plane = this.#table[block] = this.load(block);
    if (plane) held.set({ table: this.#table, block }, plane);
    return plane;
  }
}
