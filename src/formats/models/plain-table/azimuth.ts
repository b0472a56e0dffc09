const NAME = /^(\w+_)?(azimuth|azim?|fast_?(axis|dir|direction)|strike)(_deg(rees)?)?$/;
const WORDS = /\b(azimuth\w*|azi?m?|fast|direction|orientation|strike|trend|psi2?|phi|theta)\b/i;

/** Whether a variable is a compass direction. `said` is its description, and `unit` is as written. */
export function isAzimuth(name: string, said: string, unit: string): boolean {
  if (!/^\s*(°|(deg(rees?)?|rad(ians?)?)(?![a-z]))/i.test(unit)) return !unit && NAME.test(name);
  const text = `${name.replaceAll("_", " ")} ${said}`;
  return WORDS.test(text) && !/\b(dip|plunge|gap|coverage)\b/i.test(text);
}

export function azimuthWarning(what: string): string {
  return `${what} is a direction, which cannot be interpolated as a number, so it is left out. ` +
    "Give the cosine and sine of twice the angle as two variables instead.";
}
