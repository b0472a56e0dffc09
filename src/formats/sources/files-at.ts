import { readdirSync, realpathSync, statSync } from "node:fs";
import { join, normalize } from "node:path";
import { InputError, NotFoundError } from "../../errors.ts";

/** The names of the files at or under the paths, each once, without opening any. Hidden ones are passed over. */
export function filesAt(paths: string[]): string[] {
  const folders = new Set<string>();
  const visit = (path: string): string[] => {
    if (!statSync(path).isDirectory()) return [normalize(path)];
    // Archives are often made of links, and one may lead back up.
    const real = realpathSync(path);
    if (folders.has(real)) return [];
    folders.add(real);
    return readdirSync(path, { withFileTypes: true }).filter(({ name }) => !name.startsWith(".")).flatMap(
      (entry) => {
        const name = join(path, entry.name);
        try {
          return entry.isFile() ? name : visit(name);
        } catch {
          // Whoever reads it says what is wrong, and goes on with the rest.
          return name;
        }
      },
    ).sort();
  };
  const names = paths.flatMap((file) => {
    try {
      return visit(file);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === "ENOENT") throw new NotFoundError("there is no such file or folder", { file });
      throw new InputError(`cannot be read: ${message}`, { file });
    }
  });
  return [...new Set(names)];
}
