import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import process from "node:process";
import { z } from "@hono/zod-openapi";
import { text } from "../../../routes/plain-parameters.ts";
import { InputError } from "../../errors.ts";
import { note, print, printJson } from "./terminal.ts";

export function outputFlags<F extends string>(
  formats: readonly F[],
): { out: z.ZodOptional<z.ZodType<string, string>>; format: z.ZodOptional<z.ZodType<F>> } {
  return {
    out: text("The file to write, in the format that its extension names.").optional(),
    format: z.enum(formats).describe("The format, where no extension names it.").optional(),
  };
}

export interface Output<F extends string> {
  formats: readonly F[];
  /** What `--json` prints. */
  document: unknown;
  encode(format: F): string | Uint8Array | Promise<string | Uint8Array>;
  /** What is printed when no format is asked for. Without it, the first format is. */
  summary?(): string;
}

export async function deliver<F extends string>(
  { out, format, json }: { out?: string; format?: F; json?: boolean },
  output: Output<F>,
): Promise<void> {
  if (out !== undefined && out !== "-") {
    await save(out, await output.encode(format ?? formatOf(out, output.formats)));
    return json ? printJson(output.document) : note(`Wrote ${out}`);
  }
  if (format === undefined && json) return printJson(output.document);
  if (format === undefined && output.summary) return print(output.summary());
  format ??= output.formats[0]!;
  if (format === "json") return printJson(output.document);
  if (json) throw new InputError(`--json fills standard output: give --out for the ${format} file`);
  const body = await output.encode(format);
  if (typeof body !== "string" && process.stdout.isTTY) {
    throw new InputError(`a terminal cannot show ${format}: give --out, or redirect the output`);
  }
  process.stdout.write(body);
}

export function extensionOf(file: string): string {
  return extname(file).slice(1).toLowerCase().replace(/^tiff$/, "tif");
}

function formatOf<F extends string>(file: string, formats: readonly F[]): F {
  const format = formats.find((name) => name === extensionOf(file));
  if (format) return format;
  throw new InputError(`the extension must be one of ${formats.join(", ")}, or else give --format`, { file });
}

async function save(file: string, body: string | Uint8Array): Promise<void> {
  try {
    await writeFile(file, body);
  } catch (error) {
    throw new InputError(`cannot be written: ${(error as Error).message}`, { file });
  }
}
