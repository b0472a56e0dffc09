/** Where each program keeps a receiver function's ray parameter, Gaussian and fit, and how it scales the pulse. */
import { KM_PER_DEGREE } from "../../geo/sphere.ts";
import type { RfConvention } from "../../observations/rf-convention.ts";
import type { Trace } from "../../observations/rf/trace.ts";
import { dateFields, distanceOf, referenceTime } from "./sac-header.ts";
import type { Sac, SacHeader } from "./sac.ts";

type UserField = `user${0 | 1 | 2 | 3 | 4 | 5 | 6 | 9}`;

export interface Convention {
  amplitude: NonNullable<RfConvention["amplitude"]>;
  rayParameter?: UserField;
  /** The kilometres in the ray parameter's unit of distance. */
  km?: number;
  gaussian?: UserField;
  fit?: UserField;
  /** The share of the power that is not fitted. */
  misfit?: UserField;
  /** Whether P is at time 0, whatever `a` holds. */
  zeroIsP: boolean;
  /** The text by which the program's files are known. */
  labels?: Partial<Record<`kuser${0 | 1 | 2}`, string>>;
}

export const WRITTEN_CONVENTIONS = ["ears", "cps", "rf", "seispy"] as const;
export const CONVENTION_NAMES = [
  ...WRITTEN_CONVENTIONS,
  "iterdecon",
  "pwaveqn",
  "funclab",
  "processrf",
] as const;
export type ConventionName = typeof CONVENTION_NAMES[number];

export const CONVENTIONS: Record<ConventionName, Convention> = {
  ears: {
    amplitude: "area",
    fit: "user0",
    gaussian: "user1",
    rayParameter: "user2",
    zeroIsP: false,
    labels: { kuser0: "% match", kuser1: "gwidth", kuser2: "rayparam" },
  },
  cps: {
    amplitude: "area",
    gaussian: "user0",
    rayParameter: "user4",
    fit: "user5",
    zeroIsP: true,
    labels: { kuser0: "Rftn", kuser1: "IT_DECON" },
  },
  rf: {
    amplitude: "peak",
    rayParameter: "user1",
    km: KM_PER_DEGREE,
    zeroIsP: false,
    labels: { kuser0: "rf", kuser1: "P" },
  },
  seispy: {
    amplitude: "area",
    rayParameter: "user0",
    gaussian: "user1",
    zeroIsP: true,
    labels: { kuser0: "Ray Para", kuser1: "G factor" },
  },
  // Ammon's two programs.
  iterdecon: { amplitude: "area", gaussian: "user0", zeroIsP: true },
  pwaveqn: { amplitude: "peak", gaussian: "user2", zeroIsP: true },
  // FuncLab, and Bailey's processRFmatlab, on which it is built.
  funclab: { amplitude: "area", gaussian: "user0", rayParameter: "user1", fit: "user9", zeroIsP: true },
  processrf: { amplitude: "area", gaussian: "user5", rayParameter: "user0", misfit: "user6", zeroIsP: true },
};

export function labelledConvention(header: SacHeader): ConventionName | undefined {
  return CONVENTION_NAMES.find((name) =>
    Object.entries(CONVENTIONS[name].labels ?? {}).some(([field, label]) =>
      // A bare "P" could be anyone's.
      label.length > 1 && header[field as "kuser0"]?.toLowerCase() === label.toLowerCase()
    )
  );
}

/** For a file without labels: the one program, if only one, whose fields all hold likely values. */
export function likelyConvention(header: SacHeader, file: string): ConventionName | undefined {
  const within = (value: number | undefined, low: number, high: number): boolean =>
    value! >= low && value! <= high;
  // Only these two keep s/radian.
  const inRadians = (["funclab", "processrf"] as const).find((name) =>
    within(header[CONVENTIONS[name].rayParameter!], 200, 900) &&
    within(header[CONVENTIONS[name].gaussian!], 0.3, 20)
  );
  if (inRadians) return inRadians;
  const likely = (["ears", "cps", "seispy"] as const).filter((name) =>
    within(header[CONVENTIONS[name].rayParameter!], 0.02, 0.12) &&
    within(header[CONVENTIONS[name].gaussian!], 0.3, 20)
  );
  if (likely.length > 0) return likely.length === 1 ? likely[0] : undefined;
  if (!/\.eq[rt]$/i.test(file)) return undefined;
  if (within(header.user2, 0.3, 20) && within(header.user3, 0, 0.5)) return "pwaveqn";
  return within(header.user0, 0.3, 20) ? "iterdecon" : undefined;
}

/** The height of the pulse that stands for a spike of 1. */
export function pulseHeight(amplitude: Convention["amplitude"], gaussian: number): number {
  return amplitude === "area" ? gaussian / Math.sqrt(Math.PI) : 1;
}

/** A trace as the named program would write it, with P at time 0. `source` lends its station and event. */
export function traceToSac(
  trace: Trace,
  component: "radial" | "transverse",
  source: { header: SacHeader; timeOfP: number },
  name: typeof WRITTEN_CONVENTIONS[number],
): Omit<Sac, "byteOrder"> {
  const convention = CONVENTIONS[name], isRadial = component === "radial";
  const { kstnm, knetwk, khole, stla, stlo, stel, evla, evlo, evdp, mag, dist, az, o } = source.header;
  const header: SacHeader = {
    ...{
      kstnm,
      knetwk,
      khole,
      stla,
      stlo,
      stel,
      evla,
      evlo,
      evdp,
      mag,
      dist,
      az,
      gcarc: distanceOf(source.header),
    },
    ...shiftedDate(source.header, source.timeOfP),
    ...convention.labels,
    delta: trace.step,
    b: trace.start,
    o: o === undefined ? undefined : o - source.timeOfP,
    a: 0,
    ka: "P",
    baz: trace.backAzimuth,
    cmpaz: trace.backAzimuth === undefined ? undefined : (trace.backAzimuth + (isRadial ? 180 : 270)) % 360,
    cmpinc: 90,
    kcmpnm: (name === "ears" ? "IT" : "") + (isRadial ? "R" : "T"),
  };
  header[convention.rayParameter!] = trace.rayParameter * (convention.km ?? 1);
  if (convention.gaussian) header[convention.gaussian] = trace.gaussian;
  if (convention.fit) header[convention.fit] = trace.fit;
  const height = pulseHeight(convention.amplitude, trace.gaussian);
  return { header, values: trace.values.map((value) => value * height) };
}

function shiftedDate(header: SacHeader, seconds: number): Partial<SacHeader> {
  return header.nzyear === undefined ? {} : dateFields(referenceTime(header) + seconds);
}
