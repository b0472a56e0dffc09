import { expect } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readBytes } from "../../src/formats/models/read.ts";

export const HERE = { lon: 10, lat: 50 };

export function readText(text, options = {}, name = "model.csv") {
  return readBytes(typeof text === "string" ? new TextEncoder().encode(text) : text, name, options);
}

/** Typed arrays as lists, rounded to what float32 keeps, so that they compare with numbers as written. */
export function plain(value) {
  if (ArrayBuffer.isView(value)) return Array.from(value, (number) => Number(number.toPrecision(6)));
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]));
}

export async function stationsOf(text, options) {
  return plain((await readText(text, options)).stations);
}

export async function refusal(reading) {
  const error = await reading.then(() => "it was read", (error) => error);
  expect(error).toBeInstanceOf(InputError);
  return error;
}
