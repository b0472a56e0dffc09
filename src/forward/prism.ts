/** The vertical attraction of a rectangular prism on a flat Earth (Plouff 1976). */

/** G, in mGal for each g/cm3 and km. */
const GRAVITATION = 6.6743;
/** Of an endless slab 1 km thick, of 1 g/cm3. */
export const SLAB_MGAL: number = 2 * Math.PI * GRAVITATION;

/** In km from the observer. */
export type Footprint = readonly [west: number, east: number, south: number, north: number];

/**
 * The downward pull in mGal of 1 g/cm3 that fills the footprint from `depth` km under the observer to no end. A prism
 * is the value at its top less that at its bottom, so a stack of layers needs one for each interface.
 */
export function attractionBelow([west, east, south, north]: Footprint, depth: number): number {
  return GRAVITATION * (corner(west, north, depth) + corner(east, south, depth) -
    corner(west, south, depth) - corner(east, north, depth));
}

function corner(x: number, y: number, z: number): number {
  const r = Math.sqrt(x * x + y * y + z * z);
  // log(b + r), in a form that does not cancel where b is negative.
  const side = (a: number, b: number): number =>
    a && a * Math.log(b >= 0 ? b + r : (a * a + z * z) / (r - b));
  return (z && z * Math.atan(x * y / (z * r))) - side(x, y) - side(y, x);
}
