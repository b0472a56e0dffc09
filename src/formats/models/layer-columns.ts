/** A table of layers, or of values at depths, as layers from the top down. docs/forward.md describes it. */
import { max, mean, median, range, sum } from "d3-array";
import { InputError } from "../../errors.ts";
import { checkRock } from "../../forward/check-layers.ts";
import { MAX_LAYERS } from "../../forward/layers.ts";
import { MODEL_RADIUS_KM } from "../../geo/sphere.ts";
import { brocherDensity } from "../../inversion/rock-scaling.ts";
import { looksLikeDepths } from "./layers.ts";
import type { Model96Layer } from "./model96.ts";
import { type Declared, DeclaredTable, type TableFormat } from "../table/declared-columns.ts";
import { toNumber } from "../table/number.ts";
import type { NumberRows } from "../table/rows.ts";

const AXES = ["thickness", "top", "bottom", "depth", "radius"] as const;
const ROCK = ["vp", "vs", "density", "qp", "qs", "xi", "phi", "eta", "vpv", "vsh", "vpvs"] as const;
type Axis = typeof AXES[number];
type Role = Axis | typeof ROCK[number];
type Table = DeclaredTable<Role>;

const [KM, SPEED] = [["km"], ["km/s"]];
const speed = (wave: string, others: string): RegExp =>
  new RegExp(`^(v_?${wave}|${others}|(vel\\w*_)?${wave}(_?wave)?(_?(vel\\w*|speed))?)$`);

const FORMAT: TableFormat<Role> = {
  rules: [
    { role: "thickness", names: /^(hr?|d[zh]?|th|(layer_?)?(thick|thk|thik)\w*)$/, bases: KM },
    { role: "top", names: /^(z_?|depth_(to_|of_)?|layer_)?top(_depth)?$/, bases: KM },
    { role: "bottom", names: /^(z_?|depth_(to_|of_)?|layer_)?(bot|bottom|base)(_depth)?$/, bases: KM },
    { role: "depth", names: /^(z|dep|depths?)$/, bases: KM },
    { role: "radius", names: /^(r|rad|radius)$/, bases: KM },
    { role: "vpvs", names: /^(vp_?vs(_ratio)?|kappa)$/ },
    { role: "vp", names: speed("p", "v_?ph|alpha|α|compressional\\w*"), bases: SPEED },
    { role: "vs", names: speed("s", "v_?sv|beta|β|shear(_wave)?_(vel\\w*|speed)"), bases: SPEED },
    { role: "vpv", names: /^v_?pv$/, bases: SPEED },
    { role: "vsh", names: /^v_?sh$/, bases: SPEED },
    { role: "density", names: /^(rho|ρ|(mass_)?den(s\w*)?|dichte)$|\(g\/cm3\)/, bases: ["g/cm3"] },
    { role: "qp", names: /^q_?(p|a|alpha)$/ },
    { role: "qs", names: /^q_?(s|b|beta|mu|shear)$/ },
    { role: "xi", names: /^(xi|ξ)$/ },
    { role: "phi", names: /^(phi|φ)$/ },
    { role: "eta", names: /^(eta|η)$/ },
  ],
  keys: [...AXES],
  guess: guessColumns,
  flag: (list) => `--columns ${list}`,
};

const TAUP = /\.(nd|tvel)(\.gz)?$/i;
/** A gradient is cut into layers that differ in Vs by this share at most, as far as their number allows. */
const FINEST_STEP = 0.002;

export function readLayerRows(
  text: string,
  file: string,
  given: string | undefined,
  warnings: string[],
): Model96Layer[] {
  if ((text.match(/^# Layered model/gm)?.length ?? 0) > 1) {
    throw new InputError("holds several of Geopsy's models; keep one, or import them all as draws", { file });
  }
  const table: Table = new DeclaredTable(text, file, FORMAT, given, warnings);
  // Where a table gives more than one of them, the first of these is the surest.
  const axes = AXES.flatMap((role) => table.all(role)),
    axis = axes.find(({ isStated }) => isStated) ?? axes[0];
  const used = [
    axis,
    ...ROCK.map((role) => table.all(role).length > 1 ? repeated(table, role) : table.all(role)[0]),
  ];
  const lacks = [
    ["thickness", ...AXES],
    ["vp", "vpvs", "vpv"],
    table.all("vp").length > 0 ? ["vs", "vpvs"] : ["vs"],
    ["density"],
  ]
    .find((roles) => table.all(...roles as Role[]).length === 0);
  if (lacks) {
    table.refuse(
      `there is no ${lacks[0]} among the columns ${table.describe()}. Add it, or name the columns in the ` +
        `manner of ${table.flag("thickness=1,vp=2,vs=3,density=4")}`,
    );
  }
  const unused = table.columns.filter((column) => !used.includes(column) && column.text);
  if (unused.length > 0) table.warn(`the columns ${table.describe(unused)} are not used`);
  const at = table.numberOf(axis!), rows = table.read(...used);

  toOurUnits(rows, axis!.role as Axis, table);
  const km = Array.from(
    rows.find(axis!.role)!.values,
    (value) => axis!.role === "radius" ? MODEL_RADIUS_KM - value : value,
  );
  if (axis!.role !== "thickness" && km.every((depth) => depth <= 0) && km.length > 1) {
    km.forEach((depth, i) => km[i] = -depth);
  }
  const rocks = km.map((position, row): Model96Layer => {
    const get = (role: Role): number | undefined => rows.find(role)?.values[row];
    const blank = rows.columns.find(({ values, role }) =>
      Number.isNaN(values[row]) && !role.startsWith("q") &&
      !(row === rows.count - 1 && /thickness|bottom/.test(role))
    );
    if (blank) rows.refuse(row, `the layer has no ${blank.role}`);
    const vs = get("vs") ?? get("vp")! / get("vpvs")!, vp = get("vp") ?? get("vpv") ?? get("vpvs")! * vs;
    const [qp, qs] = [get("qp") || 0, get("qs") || 0];
    checkRock(vp, vs, get("density"), { file, line: rows.lineOf(row) });
    if ([qp, qs].some((q) => q !== 0 && !(q > 1))) {
      rows.refuse(row, `Qp ${qp} and Qs ${qs} must exceed 1, or be 0 for no attenuation`);
    }
    const ratio = (role: Role, to: number): number => to > 0 ? ((get(role) ?? to) / to) ** 2 : 1;
    const anisotropy = {
      xi: get("xi") ?? ratio("vsh", vs),
      phi: get("phi") ?? ratio("vpv", vp),
      eta: get("eta") ?? 1,
    };
    const line = rows.lineOf(row);
    return {
      thickness: position,
      vp,
      vs,
      density: get("density")!,
      qp: qp || Infinity,
      qs: qs || Infinity,
      ...anisotropy,
      line,
    };
  });

  const role = axis!.isStated || TAUP.test(file)
    ? axis!.role as Axis
    : readingOf(axis!.role as Axis, km, at, table);
  if (role !== "thickness" && km[0]! > km.at(-1)! && km.every((depth, i) => !(depth > km[i - 1]!))) {
    rocks.reverse();
  }
  const layers = toLayers(role, rocks);
  const bad = layers.slice(0, -1).find(({ thickness }) => !(thickness >= 0 && thickness <= MODEL_RADIUS_KM));
  if (bad) {
    const fault = role === "thickness"
      ? `a layer cannot be ${bad.thickness} km thick`
      : "the depth after this one is less";
    rows.refuse(
      range(rows.count).find((row) => rows.lineOf(row) === bad.line)!,
      role === "thickness"
        ? fault
        : `${fault}; if these are thicknesses, give ${table.flag(`thickness=${at}`)}`,
    );
  }
  if (sum(layers.slice(0, -1), ({ thickness }) => thickness) > 6372) {
    table.refuse(
      `the layers reach past the Earth's centre. Give ${table.flag(`radius=${at}`)} if these are radii, or ${
        table.flag(`depth=${at}`)
      } if depths`,
    );
  }
  const restart = layers.find(({ vs }, i) =>
    i > 1 && role === "thickness" && layers[i - 1]!.thickness === 0 &&
    layers[i - 1]!.vs > max(layers.slice(0, i - 1), ({ vs }) => vs)! && vs < 0.9 * layers[i - 1]!.vs
  );
  if (restart) {
    throw new InputError("a second model seems to begin here, under a half-space; keep one", {
      file,
      line: restart.line,
    });
  }
  warnOfOddRock(layers, table, at);
  return layers;
}

function repeated(table: Table, role: Role): never {
  const [first] = table.all(role);
  return table.refuse(
    `${table.describe(table.all(role))} are each ${role}; choose one, as with ${
      table.flag(`${role}=${table.numberOf(first!)}`)
    }`,
  );
}

/** The usual order, which is also that of TauP's files of depths. */
function guessColumns(table: Table): string {
  const { width, file, sample } = table.table, isTaup = TAUP.test(file);
  const roles = [isTaup ? "depth" : "thickness", "vp", "vs", "density", "qp", "qs"];
  if (
    width !== 4 && width !== 6 ||
    sample.some((row) => toNumber(row[3]) > 20 && toNumber(row[1]) < 20 && toNumber(row[3]) < 1000)
  ) {
    table.refuse(
      "with no header, each row must be thickness, Vp, Vs and density, and perhaps Qp and Qs. Add a header, " +
        `or name the columns in the manner of ${table.flag("thickness=1,vp=2,vs=3,density=4")}`,
    );
  }
  const other = likelierOrder(sample.map((row) => row.slice(1, 4).map(toNumber)));
  if (other && !table.isOverridden) {
    const flag = (rock: string[]): string => table.flag([roles[0], ...rock, ...roles.slice(4, width)].join());
    table.refuse(
      `the numbers are not those of rock as Vp, Vs and density, in that order. Give ${
        flag(other)
      } if they are ` +
        `${other.join(", ")}, or ${flag(roles.slice(1, 4))} to read them as they stand`,
    );
  }
  return roles.slice(0, width).join();
}

/** Another order of the three columns, if it gives rock on the Nafe-Drake curve and the usual order does not. */
function likelierOrder(rows: number[][]): string[] | undefined {
  const share = (order: string[]): number =>
    mean(rows.filter((row) => !row.includes(0)), (row) => {
      const get = (role: string): number =>
        row[order.indexOf(role)]! / (row[order.indexOf(role)]! > 30 ? 1000 : 1);
      const vs = get("vs") || get("vp") / get("vpvs"), vp = get("vp") || vs * get("vpvs");
      const isLikely = vp < 4.5 || vp / vs < 2.1;
      return vp > 8.6
        ? NaN
        : Number(vp / vs > 1.45 && isLikely && Math.abs(get("density") - brocherDensity(vp)) < 0.35);
    }) ?? 0;
  // Soils stray far from the curve, so they are doubted only where Vs would exceed Vp.
  const isSoil = rows.every(([vp = 0, vs = 0]) => vp > vs && (vp < 3 || vp > 30 && vp < 3000));
  if (isSoil || share(["vp", "vs", "density"]) >= 0.5) return undefined;
  return [
    "vs vp density",
    "vp density vs",
    "density vp vs",
    "density vs vp",
    "vs density vp",
    "vs vpvs density",
    "vp vpvs density",
  ]
    .map((order) => order.split(" ")).find((order) => share(order) > 0.65);
}

/** Speeds in m/s bring lengths in metres, unless that would put the mantle within a kilometre of the surface. */
function toOurUnits(rows: NumberRows<Declared<Role>>, axis: Axis, table: Table): void {
  const lengths = rows.find(axis)!, speeds = rows.find("vp") ?? rows.find("vs") ?? rows.find("vpv")!;
  const isLarge = ({ unit, bases, values }: typeof lengths): boolean =>
    !unit && Boolean(bases) && median(values)! > 30;
  const metric = rows.columns.filter((column) => column !== lengths && isLarge(column));
  const wasMetric = metric.includes(speeds) || speeds.unit?.per === 1000;
  for (const { values } of metric) values.forEach((value, row) => values[row] = value / 1000);
  if (metric.length > 0) table.warn(`${metric.map(({ role }) => role).join(", ")}: read as m/s or kg/m3`);
  if (lengths.unit || !wasMetric && !(max(lengths.values)! > 7000)) return;
  const isKm = max(speeds.values)! > (speeds.role === "vs" ? 4.2 : 7.4) && max(lengths.values)! < 1000;
  if (!isKm) lengths.values.forEach((value, row) => lengths.values[row] = value / 1000);
  table.warn(
    `${axis} is read in ${isKm ? "km" : "m"}. If it is not, give ${
      table.flag(`${axis}=${isKm ? "m" : "km"}`)
    }`,
  );
}

/** What the first column's numbers show it to be, whatever it is called. */
function readingOf(role: Axis, km: number[], at: number, table: Table): Axis {
  const flag = (role: Axis): string => table.flag(`${role}=${at}`);
  const hasJumps = km.some((depth, i) => i > 0 && depth === km[i - 1] && depth > 0);
  if (role === "thickness") {
    if (!looksLikeDepths(km)) {
      if (!table.isNamed && km.length > 2 && km.every((value, i) => !(value <= km[i - 1]!))) {
        table.warn(
          `column ${at} is read as thicknesses, though it only grows. If it holds the layers' bases, give ${
            flag("bottom")
          }`,
        );
      }
      return role;
    }
    const doubt = `column ${at} starts at ${km[0]} and only grows`;
    if (table.isNamed) {
      table.refuse(
        `${doubt}, as depths do. Give ${flag(hasJumps ? "depth" : "top")} for depths, or ${
          flag(role)
        } for thicknesses`,
      );
    }
    table.warn(`${doubt}, so it is read as depths. For thicknesses, give ${flag(role)}`);
  } else if (role !== "depth") return role;
  if (hasJumps || km.length === 1) return "depth";
  if (Math.min(...km) > 0) {
    table.refuse(
      `no depth is 0. Give ${flag("bottom")} if these are the bases of layers, or ${
        flag("depth")
      } if values are linear between them`,
    );
  }
  table.warn(
    `no depth is given twice, so each is read as the top of a constant layer. For values linear between them, give ${
      flag("depth")
    }`,
  );
  return "top";
}

/** Each rock's `thickness` holds the number in the first column. */
function toLayers(role: Axis, rocks: Model96Layer[]): Model96Layer[] {
  const km = rocks.map(({ thickness }) => thickness);
  if (role === "thickness") return rocks;
  if (role === "bottom") return rocks.map((rock, i) => ({ ...rock, thickness: km[i]! - (km[i - 1] ?? 0) }));
  if (role === "top") return rocks.map((rock, i) => ({ ...rock, thickness: (km[i + 1] ?? km[i]!) - km[i]! }));

  const changes = rocks.slice(1).map(({ vs, vp }, i) =>
    km[i + 1] === km[i]
      ? 0
      : Math.abs(Math.log(vs > 0 && rocks[i]!.vs > 0 ? vs / rocks[i]!.vs : vp / rocks[i]!.vp))
  );
  const step = Math.max(
    FINEST_STEP,
    changes.reduce((a, b) => a + b, 0) / Math.max(1, MAX_LAYERS - rocks.length - 1),
  );
  const cap = km[0]! > 0 ? [{ ...rocks[0]!, thickness: km[0]! }] : [];
  const layers = changes.flatMap((change, i) => {
    const [upper, lower] = [rocks[i]!, rocks[i + 1]!],
      count = km[i + 1] === km[i] ? 0 : Math.ceil(change / step) || 1;
    return range(count).map((k): Model96Layer => {
      const mixed = (["vp", "vs", "density", "qp", "qs", "xi", "phi", "eta"] as const).map((name) => {
        const [a, b] = [upper[name]!, lower[name]!];
        return [name, Number.isFinite(a + b) ? a + (b - a) * (k + 0.5) / count : a];
      });
      return { ...upper, ...Object.fromEntries(mixed), thickness: (km[i + 1]! - km[i]!) / count };
    });
  });
  return [...cap, ...layers, rocks.at(-1)!];
}

/** Such models can be computed, but are more often columns in another order or unit. */
function warnOfOddRock(layers: Model96Layer[], table: Table, at: number): void {
  let km = 0;
  const soft = layers.slice(0, -1).find(({ thickness, vs }) => (km += thickness) > 20 && vs > 0 && vs < 1);
  const axis = table.columns[at - 1]!;
  if (soft && !axis.unit) {
    table.warn(
      `Vs is ${soft.vs} km/s at a depth of ${km} km, on line ${soft.line}. If that is metres, give ${
        table.flag(`${axis.role}=m`)
      }`,
    );
  }
}
