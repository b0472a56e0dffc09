/** Finds a format's columns by their headings, or as the user names them. */
import { InputError, listNames } from "../../errors.ts";
import { type ColumnSpec, type NumberRows, readRows } from "./rows.ts";
import { openTable, type TextTable } from "./text-table.ts";
import { isUnit, parseUnit, words } from "./units.ts";

export interface ColumnRule<Role extends string> {
  role: Role | "ignore";
  /** Tried on a heading without its unit, in lower case, with `_` between its words. The first rule to match wins. */
  names: RegExp;
  /** The units that the quantity may be kept in. */
  bases?: string[];
  isLabel?: boolean;
}

export interface TableFormat<Role extends string> {
  rules: ColumnRule<Role>[];
  /** Every header has one of these. A comment without any is prose, unless it names two other columns. */
  keys: Role[];
  /** What a bare list of column numbers stands for: each place's usual role, then others that a heading may show. */
  places?: Role[][];
  /** Says what the columns of a table with no header are, as a role for each, or refuses. */
  guess(table: DeclaredTable<Role>): string;
  /** How the user gives such a list, as in `--columns 1,2`. */
  flag(list: string): string;
}

export interface Declared<Role extends string> extends ColumnSpec {
  role: Role | "ignore";
  /** The role that its heading gives it, whatever the user says. */
  said: Role | "ignore";
  /** What stands in brackets and is not a unit of the quantity. */
  remark?: string;
}

const LINKING_WORD = /^(vs\.?|versus|against|of|at|for|from|and|the|as|with|by)$/i;
const HARMLESS =
  /^([-1]|unitless|dimensionless|obs\w*|mean|average|optional|ratio|log\w*|ln|h\W?v|[12]\W?(sigma|σ|sd)|((rayleigh|love|phase|group|wave) ?)+)?$/i;

/** A table, and what each of its columns holds. */
export class DeclaredTable<Role extends string> {
  readonly table: TextTable;
  readonly columns: Declared<Role>[];
  /** False where neither a header nor the user says what the columns are. */
  readonly isNamed: boolean;

  /** `given` is `role=column,...` with a heading, number or unit for each; or column numbers; or a role a column. */
  constructor(
    source: Uint8Array | string,
    file: string,
    private readonly format: TableFormat<Role>,
    private readonly given: string | undefined,
    warnings: string[],
  ) {
    const isHeading = (text: string): boolean =>
      this.#parse(text).role !== "ignore" || isUnit(/[([](.*)[)\]]/.exec(text)?.[1] ?? "");
    const isProse = (words: string[]): boolean => {
      const known = words.map((text) => this.#parse(text)).filter(({ role, isLabel }) =>
        role !== "ignore" && !isLabel
      );
      const roles = new Set(known.map(({ role }) => role));
      return words.some((word) => LINKING_WORD.test(word) && !isHeading(word)) ||
        roles.size < 2 && !format.keys.some((role) => roles.has(role)) && !/[([]/.test(words.join());
    };
    const isNumbered = given !== undefined && !/^[^,]*=[^,]*$/.test(given);
    const table = this.table = openTable(source, file, isHeading, warnings, { isProse, isNumbered });
    this.columns = (table.headings ?? Array<string>(table.width).fill("")).map((text) => this.#parse(text));
    // A pair or two may mend the usual order, and leave the rest of it.
    const pairs = given?.split(",").filter((item) => item.includes("=")) ?? [];
    const isWhole = given !== undefined &&
      (pairs.length === 0 ||
        pairs.length > 1 &&
          pairs.some((pair) => format.keys.includes(this.#parse(pair.split("=")[0]!).role as Role)));
    this.isNamed = isWhole || table.headings !== undefined;
    if (!this.isNamed) this.#assign(format.guess(this), false);
    if (given !== undefined) this.#assign(given, true);
  }

  #assign(list: string, isStated: boolean): void {
    const { columns, format: { places } } = this, items = list.split(",").map((item) => item.trim());
    const locate = (item: string): Declared<Role> | undefined => {
      if (!/^\d+$/.test(item)) return columns.find(({ text }) => text.toLowerCase() === item.toLowerCase());
      // A name or a remark may follow the numbers of a table with no header.
      while (columns.length < Math.min(Number(item), this.table.sample[0]?.length ?? 0)) {
        columns.push(this.#parse(""));
      }
      return columns[Number(item) - 1];
    };
    const chosen = new Set<Declared<Role>>();
    items.forEach((item, i) => {
      if (/^(-|_|skip|)$/i.test(item)) return;
      const isNumber = /^\d+$/.test(item) && places?.[i] !== undefined;
      const [key = "", value = String(i + 1)] = isNumber ? [places[i]![0], item] : item.split(/\s*=\s*/);
      const wanted = this.#parse(key), unit = parseUnit(value, wanted.bases);
      if (wanted.role === "ignore" && key !== "ignore" || wanted.remark) {
        const known = new Set(this.format.rules.map(({ role }) => role).filter((role) => role !== "ignore"));
        this.refuse(`${this.format.flag(list)} names "${key}", which is none of ${[...known].join(", ")}`);
      }
      const named = locate(value);
      const column = named ?? (unit && this.all(wanted.role as Role)[0]) ??
        this.refuse(`there is no column ${value} among ${this.describe()}`);
      if (named && chosen.has(column)) this.refuse(`${this.format.flag(list)} gives column ${value} twice`);
      chosen.add(column);
      if (isNumber && places[i]!.includes(column.role as Role)) return void (column.remark = undefined);
      const { text, said } = column;
      if (!named) return void Object.assign(column, { unit, remark: undefined });
      const own = wanted.unit ?? this.#parse(text, wanted.role).unit;
      Object.assign(column, wanted, {
        text: text || wanted.role,
        said,
        unit: own,
        isStated: isStated && !isNumber,
      });
    });
    const isPlaces = places && /^\d/.test(list);
    const settled = list.includes("=")
      ? [...chosen].map(({ role }) => role)
      : isPlaces
      ? places.flat()
      : columns.map(({ role }) => role);
    for (const column of columns) {
      if (!chosen.has(column) && settled.includes(column.role)) column.role = "ignore";
    }
  }

  /** Whether the user has said anything of the columns. */
  get isOverridden(): boolean {
    return this.given !== undefined;
  }

  all(...roles: Role[]): Declared<Role>[] {
    return this.columns.filter(({ role }) => roles.includes(role as Role));
  }

  /** Counted from 1. */
  numberOf(column: Declared<Role>): number {
    return this.columns.indexOf(column) + 1;
  }

  /** Reads just these columns, in our units where the file gives its own. */
  read(...used: (Declared<Role> | undefined)[]): NumberRows<Declared<Role>> {
    for (const column of this.columns) if (!used.includes(column)) column.role = "ignore";
    const specs = this.columns.map((column, i) => ({ ...column, text: column.text || String(i + 1) }));
    for (const { role, remark, text } of specs) {
      if (role === "ignore" || !remark) continue;
      const cure = this.flag(`${role}=${specs.findIndex((spec) => spec.text === text) + 1}`);
      this.refuse(
        `"${remark}" in "${text}" is not a known unit of ${role}. Convert the column, or if the remark makes no difference, give ${cure}`,
      );
    }
    const rows = readRows(this.table, specs);
    for (const { unit, bases, text, role, values } of rows.columns) {
      if (!unit) continue;
      if (!bases?.includes(unit.base)) rows.refuse(0, `column "${text}" is not in a unit of ${role}`);
      if (unit.per !== 1) values.forEach((value, row) => values[row] = value / unit.per);
    }
    return rows;
  }

  /** A new flag replaces the one given, so pairs come with what the user has already said. */
  flag(list: string): string {
    if (this.given === undefined || !list.includes("=")) return this.format.flag(list);
    const before = this.given.includes("=")
      ? this.given.split(",")
      : this.columns.flatMap(({ role }, i) => role === "ignore" ? [] : `${role}=${i + 1}`);
    const anew = list.split(/[,=]/);
    const kept = before.filter((pair) => !pair.split("=").some((side) => anew.includes(side.trim())));
    return this.format.flag([...kept, list].join());
  }

  describe(columns: Declared<Role>[] = this.columns): string {
    return listNames(columns.map((c) => c.text ? `"${c.text.slice(0, 40)}"` : `${this.numberOf(c)}`), 20);
  }

  warn(text: string): void {
    this.table.warnings.push(`${this.table.file}: ${text}.`);
  }

  refuse(reason: string): never {
    throw new InputError(reason, {
      file: this.table.file,
      line: (this.table.header ?? this.table.first).line,
    });
  }

  /** With a role, the heading is searched for that role's unit alone. */
  #parse(text: string, role?: Role | "ignore"): Declared<Role> {
    const inner = Array.from(
      text.slice(0, 200).matchAll(/[([{]([^)\]}]*)[)\]}]/g),
      (match) => match[1]!.trim(),
    );
    const parts = words(
      text.slice(0, 200).replace(/[([{][^)\]}]*[)\]}]/g, " ").replace(/([a-z]{3})([A-Z])/g, "$1 $2"),
    );
    for (const rule of this.format.rules.filter((rule) => !role || rule.role === role)) {
      const unitOf = (text: string): Declared<Role>["unit"] => {
        const unit = parseUnit(text, rule.bases);
        return unit && rule.bases?.includes(unit.base) ? unit : undefined;
      };
      // In `lat_s`, the s is more likely the source than south.
      const isAngle = rule.bases?.includes("degrees");
      const at = parts.findIndex((_, from) =>
        from > 0 && unitOf(parts.slice(from).join("_")) && !(isAngle && parts[from]!.length === 1)
      );
      const name = parts.slice(0, at < 0 ? undefined : at).join("_").replace(/_in$/, "");
      const unit = inner.map(unitOf).find(Boolean) ??
        (at < 0 ? undefined : unitOf(parts.slice(at).join("_")));
      // A rule may know a column by its unit, as `(hz)`.
      if (
        !role && !rule.names.test(name) && !(unit && rule.names.test(`${name}(${unit.base.toLowerCase()})`))
      ) continue;
      const remark = rule.bases && !isAngle
        ? inner.find((text) => !unitOf(text) && !HARMLESS.test(text))
        : undefined;
      return {
        text,
        role: rule.role,
        said: rule.role,
        name,
        unit,
        remark,
        bases: rule.bases,
        isLabel: rule.isLabel,
      };
    }
    return { text, role: "ignore", said: "ignore", name: parts.join("_") };
  }
}
