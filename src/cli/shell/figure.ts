/** The `--figure` of a command that does other work too. */
import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { InvalidArgumentError } from "commander";
import { InputError } from "../../errors.ts";

export function figureFlag(file: string): string {
  if (/\.(svg|png)$/i.test(file)) return file;
  throw new InvalidArgumentError("Its extension must be .svg or .png.");
}

/** In the format that the file's extension names. */
export async function encodeFigure(file: string, svg: string): Promise<string | Uint8Array> {
  return /\.svg$/i.test(file) ? svg : (await import("../../figures/svg-to-png.ts")).svgToPng(svg);
}

export async function saveFigure(file: string, svg: string): Promise<void> {
  await saveFile(file, await encodeFigure(file, svg));
}

export async function saveFile(file: string, body: string | Uint8Array): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, body);
  } catch (error) {
    throw new InputError(`cannot be written: ${(error as Error).message}`, { file });
  }
}
