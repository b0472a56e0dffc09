/** The RMS misfit of one model to the surface waves and to the receiver functions, for those that there are. */
export type Misfits = number[];

/** Which models pass Shen's threshold (2014): eq. 2.9 for one kind of data, and eqs. 2.11 and 2.12 for both. */
export function passesShenThreshold(models: Misfits[]): boolean[] {
  const least = (values: number[]): number => values.reduce((a, b) => Math.min(a, b));
  const best = models[0]!.map((_, kind) => least(models.map((misfits) => misfits[kind]!)));
  if (best.length === 1) return models.map(([chi]) => chi! <= Math.max(2 * best[0]!, best[0]! + 0.5));
  const joint = models.map(([waves, rf]) => (waves! / best[0]! + rf! / best[1]!) / 2);
  const critical = least(joint) + 0.5;
  return joint.map((chi) => chi < critical);
}
