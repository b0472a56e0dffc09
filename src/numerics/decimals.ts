/** The powers of ten that a double holds exactly. */
export const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

export function toDecimals(number: number, decimals: number): number {
  return Math.round(number * POWERS[decimals]!) / POWERS[decimals]! + 0;
}
