/** Recognises a variance, whose square root is the standard deviation. */
import { canonicalName } from "../../../posterior/variables.ts";
import { parseUnit, type Unit } from "../../table/units.ts";

/** The variable that a name such as `vs_var` is the variance of. Empty for a bare `variance`. */
export function varianceOf(name: string): string | undefined {
  const match = /^(?:variance|(?:var|variance)(?:_of)?_(?!red)(.+)|(.+)_(?:var|variance))$/.exec(name);
  return match ? canonicalName(match[1] ?? match[2] ?? "") : undefined;
}

/** The unit whose square is written, as in `km2/s2`, `m^2 s^-2` or `(km/s)**2`. */
export function rootUnit(text: string): Unit | undefined {
  const plain = text.slice(0, 60).normalize("NFKC").replace(/[\^*]/g, "").trim();
  const whole = /^\((.+)\) ?2$/.exec(plain);
  if (whole) return parseUnit(whole[1]!);
  if (!/^[a-z%]+2([ ./]+[a-z]+[-−]?[26])?$/i.test(plain)) return undefined;
  return parseUnit(plain.replaceAll("2", "").replace("6", "3"));
}
