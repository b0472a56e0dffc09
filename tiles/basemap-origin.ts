import { InputError } from "../src/errors.ts";

/** The origin of a tile address, in a form that is safe inside a content security policy. */
export function basemapOrigin(address: string, parameter: string): string {
  const origin = /^https?:\/\/[a-z0-9.-]+(:\d+)?(?=\/)/i.exec(address)?.[0];
  if (origin && [/\{z\}/, /\{x\}/, /\{-?y\}/].every((part) => part.test(address))) return origin;
  throw new InputError(`${parameter} must be a tile address like https://example.org/{z}/{x}/{y}.png`, {
    parameter,
  });
}
