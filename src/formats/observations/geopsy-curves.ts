/** Where Geopsy's curves are not quite tables. */

/** `gpdc` and `gpell` write no header, and Dinver 3 writes a fifth column that its header leaves out. */
export function withGeopsyHeader(text: string): string {
  const computed = /^# \d+ (?:Rayleigh|Love) (dispersion|ellipticity) mode/m.exec(text)?.[1];
  if (computed) {
    // The first mode's comment gives way to the header, so that every line keeps its number.
    return text.replace(
      /^# Mode 0\s*?$/m,
      `"frequency (Hz)" "${computed === "dispersion" ? "slowness (s/m)" : "hv"}"`,
    );
  }
  return text.replace(/^(# \| Frequency.*\| Weight \|) *(?=[\r\n]+\s*(\S+[ \t]+){4}\S)/m, "$1 Valid |");
}

/** Dinver 3 gives a relative error c of velocity as the factor ((1 + c) + 1 / (1 - c)) / 2. This is its inverse. */
export function geopsyFactorAsShare(factor: number): number {
  return factor - Math.sqrt(factor ** 2 - 2 * factor + 2);
}
