import { InputError } from "../../errors.ts";

/** A version may be given as `id@version`, or as an argument of its own. */
export function splitVersion(
  ref: string,
  version: string | undefined,
): [id: string, version: string | undefined] {
  const at = ref.indexOf("@");
  if (at < 0) return [ref, version];
  if (version !== undefined) {
    throw new InputError(`${ref} names a version already, so ${version} is one too many`);
  }
  return [ref.slice(0, at), ref.slice(at + 1)];
}
