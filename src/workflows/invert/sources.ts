/** Where a run's data come from. A new kind of source is a form in formats/run-file.ts and a loader here. */
import { resolve } from "node:path";
import { median } from "d3-array";
import { DISPERSION_KINDS, type StationData } from "../../observations/station-data.ts";
import { convergenceNote } from "../../tomography/convergence.ts";
import { METHODS } from "../../tomography/methods.ts";
import { InputError, NotFoundError } from "../../errors.ts";
import { readCurve, readCurves } from "../../formats/observations/curves.ts";
import { readHkTable } from "../../formats/observations/hk-table.ts";
import { readMapCells } from "../../formats/observations/map-file.ts";
import { listMaps } from "../../formats/observations/map-folder.ts";
import { readReceiverFunction } from "../../formats/observations/receiver-function.ts";
import { readText } from "../../formats/table/read-text.ts";
import type { Source, Sources } from "../../formats/observations/run-file.ts";
import { parseRayParameter } from "../../forward/ray-parameter.ts";
import { blend } from "../../observations/blend.ts";
import { checkDatum } from "../../observations/check-curve.ts";
import { mapSampler } from "../../observations/dispersion-map.ts";
import type { Site } from "../../observations/nodes.ts";
import { isPeriodAxis } from "../../query/periods.ts";
import { queryProfile } from "../../query/profile.ts";
import type { Store } from "../../store/store.ts";
import { isHeldOut } from "./hold-out.ts";
import { readSacSource } from "./sac.ts";

export interface SourceContext {
  /** What paths are relative to. */
  folder: string;
  /** Absent until the data directory exists. */
  store?: Store;
  warnings: string[];
}

/** `hasLocalErrors` marks errors that were measured at the place, and so say which of two curves to trust there. */
export type SiteData = StationData & { hasLocalErrors?: boolean };

/** Throws a `NotFoundError` where the source has nothing for the site. */
export type SiteReader = (site: Site) => SiteData | Promise<SiteData>;

type Loaders = {
  [Form in keyof Sources]: (table: Sources[Form], context: SourceContext) => SiteReader | Promise<SiteReader>;
};

const LOADERS: Loaders = {
  files(
    { files, kind, columns, error_floor: errorFloor, scale, ray_parameter, gaussian, amplitude },
    context,
  ) {
    const rayParameter = ray_parameter === undefined ? undefined : parseRayParameter(ray_parameter);
    const options = { columns, errorFloor, log10: scale === "log10", rayParameter, gaussian, amplitude };
    return eachFile(
      files,
      context,
      (text, file) =>
        kind === "rf"
          ? { rf: [readReceiverFunction(text, file, options, context.warnings)] }
          : { [kind]: readCurve(text, file, kind, options, context.warnings) },
    );
  },

  surf96: ({ surf96, error_floor: errorFloor }, context) =>
    eachFile(surf96, context, (text, file) => readCurves(text, file, { errorFloor }, context.warnings)),

  model({ model: ref, kind, periods: [shortest, longest] = [0, Infinity], ...table }, { store, warnings }) {
    if (!store) throw new InputError(`there is no model ${JSON.stringify(ref)}`);
    const model = store.model(ref), { error_floor = 0, error_floor_percent = 0 } = table;
    if (!isPeriodAxis(model.manifest.axis)) throw new InputError(`${ref} is not indexed by period`);
    const variable = phaseVariable(
      ref,
      model.manifest.units,
      kind === "lovePhase" ? "love" : "rayleigh",
      warnings,
    );
    const doubt = convergenceNote(model.manifest.axis);
    if (doubt) warnings.push(`The errors from ${ref} are in doubt. ${doubt}`);
    const hasLocalErrors = METHODS[model.manifest.axis?.method ?? ""]?.hasLocalErrors;
    return ({ lon, lat }) => {
      const { depth, mean, sd, uncertainty } = queryProfile(model, { lon, lat, variable });
      if (uncertainty === "none" && error_floor + error_floor_percent === 0) {
        throw new InputError(`${ref} gives no errors, so state error_floor in km/s or error_floor_percent`);
      }
      const kept = [...depth.keys()].filter((i) =>
        mean[i] !== null && depth[i]! >= shortest && depth[i]! <= longest
      );
      if (kept.length === 0) throw new NotFoundError(`the maps of ${ref} do not reach this place`);
      if (!model.manifest.units[variable]) {
        for (const i of kept) {
          checkDatum(kind, { x: depth[i]!, value: mean[i]!, sd: mean[i]! / 100 }, { file: ref });
        }
      }
      return {
        [kind]: {
          x: kept.map((i) => depth[i]!),
          value: kept.map((i) => mean[i]!),
          sd: kept.map((i) => Math.max(sd[i] ?? 0, error_floor, mean[i]! * error_floor_percent / 100)),
        },
        ...hasLocalErrors && { hasLocalErrors },
      };
    };
  },

  sac: (table, { folder, warnings }) => async ({ id }) => ({
    rf: await readSacSource(pathFor(id, table.sac, folder), table, warnings),
  }),

  async hk({ hk, columns, vp, ray_parameter, hold_out_percent = 0 }, { folder, warnings }) {
    const file = resolve(folder, hk);
    const rayParameter = ray_parameter === undefined ? undefined : parseRayParameter(ray_parameter);
    const timesAt = readHkTable(await readText(file), file, { columns, vp, rayParameter }, warnings);
    return (site) => {
      if (isHeldOut(site.id, hold_out_percent)) throw new NotFoundError("it is held out", { file });
      return { hk: timesAt(site) };
    };
  },

  async maps({ maps, format, kind, periods: [shortest, longest] = [0, Infinity], ...table }, { folder }) {
    const { smoothing_km, only_periods, error_floor = 0, error_floor_percent = 0 } = table;
    const samplers: { file: string; period: number; usual: number; at(site: Site): number }[] = [];
    for (const { file, period } of await listMaps(resolve(folder, maps), format, kind)) {
      if (period < shortest || period > longest || only_periods?.includes(period) === false) continue;
      const cells = readMapCells(await readText(file), file, format);
      const usual = median(cells, ({ value }) => value)!;
      samplers.push({ file, period, usual, at: mapSampler({ period, cells }, smoothing_km) });
    }
    const absent = only_periods?.find((wanted) => !samplers.some(({ period }) => period === wanted));
    if (absent) {
      throw new InputError(`has no map at ${absent} s that both only_periods and periods allow`, {
        file: maps,
      });
    }
    if (samplers.length === 0) {
      throw new InputError(`has no map from ${shortest} to ${longest} s`, { file: maps });
    }
    // Seven digits are more than any map has, and keep a problem the same from one machine to the next.
    const rounded = (value: number): number => Number(value.toPrecision(7));
    return (site) => {
      const data = samplers.flatMap(({ file, period, usual, at }) => {
        const value = rounded(at(site));
        if (Number.isNaN(value)) return [];
        const ofAnomaly = Math.abs(value - usual) * (table.error_floor_anomaly_percent ?? 0) / 100;
        const datum = {
          x: period,
          value,
          sd: rounded(Math.max(error_floor, value * error_floor_percent / 100, ofAnomaly)),
        };
        checkDatum(kind, datum, { file });
        return [datum];
      });
      if (data.length === 0) throw new NotFoundError("the maps do not reach this place", { file: maps });
      return {
        [kind]: {
          x: data.map(({ x }) => x),
          value: data.map(({ value }) => value),
          sd: data.map(({ sd }) => sd),
        },
      };
    };
  },
};

/** The variable of a model by period that holds this wave's phase velocity. */
function phaseVariable(ref: string, units: Record<string, string>, wave: string, warnings: string[]): string {
  const other = new RegExp(
    `${wave === "love" ? "rayl" : "love"}|group|^u$|anis|cos|sin|anomaly|err|std|unc|ref`,
  );
  const speeds = Object.keys(units).filter((name) =>
    ["km/s", ""].includes(units[name]!) && !other.test(name)
  );
  const [name, rival] =
    [`^(?=.*${wave}).*phase`, "^phase_velocity$", "phase", `${wave}|^(c|v|z|band1|vel|velocity|speed)$`]
      .map((pattern) => speeds.filter((name) => new RegExp(pattern).test(name))).find(({ length }) =>
        length > 0
      ) ?? [];
  if (!name || rival) {
    throw new InputError(
      `it is not clear that ${ref} holds the ${wave} phase velocity, among ${
        Object.keys(units).join(", ")
      }; ` +
        `if it does, import it with --columns ${wave}_phase=NAME`,
    );
  }
  if (!name.includes("phase")) {
    warnings.push(`${name} of ${ref} is read as phase velocity, and not group velocity.`);
  }
  return name;
}

export async function openSource<Form extends keyof Sources>(
  { form, table }: Source & { form: Form; table: Sources[Form] },
  context: SourceContext,
): Promise<SiteReader> {
  return await LOADERS[form as Form](table, context);
}

/** Curves of one kind are blended. Receiver functions stay apart. Picks share their earthquakes, so the first serves. */
export function joinData(parts: readonly SiteData[]): StationData {
  const data: StationData = {};
  for (const kind of DISPERSION_KINDS) {
    const curves = parts.flatMap((part) => part[kind] ?? []);
    const byErrors = parts.some((part) => part[kind] && part.hasLocalErrors);
    if (curves.length > 0) data[kind] = blend(curves, byErrors);
  }
  const hk = parts.find((part) => part.hk)?.hk;
  if (hk) data.hk = hk;
  const rf = parts.flatMap((part) => part.rf ?? []);
  return rf.length > 0 ? { ...data, rf } : data;
}

function eachFile(
  pattern: string,
  { folder }: SourceContext,
  read: (text: string, file: string) => StationData,
): SiteReader {
  return async ({ id }) => {
    const file = pathFor(id, pattern, folder);
    return read(await readText(file), file);
  };
}

function pathFor(id: string, pattern: string, folder: string): string {
  const dot = id.indexOf(".");
  const names: Record<string, string> = {
    station: id,
    network: id.slice(0, Math.max(0, dot)),
    code: id.slice(dot + 1),
  };
  return resolve(folder, pattern.replace(/\{(station|network|code)\}/g, (_, name) => names[name]!));
}
