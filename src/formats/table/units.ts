export interface Unit {
  /** The unit that such a quantity is kept in. */
  base: string;
  /** How many of this unit make one of the base. */
  per: number;
}

const SPELLINGS: [base: string, per: number, spellings: string][] = [
  ["km", 1, "km kilometer kilometers kilometre kilometres"],
  ["km", 1000, "m meter meters metre metres masl"],
  ["km", 1000 / 0.3048, "ft feet"],
  ["km/s", 1, "km_s kms km_s_1 kms_1 kmps km_sec km_per_s"],
  ["km/s", 1000, "m_s ms m_s_1 ms_1 mps m_sec m_per_s"],
  ["km/s", 1000 / 0.3048, "ft_s fps ft_sec"],
  ["g/cm3", 1, "g_cm3 g_cm_3 gcm3 gcm_3 g_cc gcc gm_cc"],
  ["g/cm3", 1000, "kg_m3 kg_m_3 kgm3 kgm_3"],
  ["%", 1, "percent pct perc"],
  ["degrees", 1, "deg degree degrees dd"],
  ["east", 1, "deg_e degrees_e degree_east degrees_east e east"],
  ["east", -1, "deg_w degrees_w degree_west degrees_west w west"],
  ["north", 1, "deg_n degrees_n degree_north degrees_north n north"],
  ["north", -1, "deg_s degrees_s degree_south degrees_south s south"],
];

/** Read only where a column is expected in them, since `s` is also south and `ms` also metres a second. */
const SPELLINGS_ON_REQUEST: typeof SPELLINGS = [
  ["s", 1, "s sec secs second seconds"],
  ["s", 1000, "ms msec"],
  ["Hz", 1, "hz hertz 1_s s_1"],
  ["Hz", 1000, "mhz"],
  ["Hz", 2 * Math.PI, "rad_s rad_sec"],
  ["s/km", 1, "s_km sec_km s_km_1 s_per_km ms_m"],
  ["s/km", 0.001, "s_m sec_m s_m_1 s_per_m spm"],
];

const [UNITS, UNITS_ON_REQUEST] = [SPELLINGS, SPELLINGS_ON_REQUEST].map((table) =>
  new Map<string, Unit>(
    table.flatMap(([base, per, spellings]) =>
      spellings.split(" ").map((word) => [word, { base, per }] as const)
    ),
  )
) as [Map<string, Unit>, Map<string, Unit>];

/** The words of a heading or unit, in lower case. */
export function words(text: string): string[] {
  return text.replace(/[°º]/g, " deg ").replaceAll("%", " percent ").normalize("NFKD").toLowerCase()
    .split(/[^\p{L}\p{M}\d.]+|(?<!\d)\.|\.(?!\d)/u).filter(Boolean);
}

/** `expected` are the bases that the quantity may have. */
export function parseUnit(text: string, expected: readonly string[] = []): Unit | undefined {
  const key = words(text).join("_"), special = UNITS_ON_REQUEST.get(key);
  return special && expected.includes(special.base) ? special : UNITS.get(key);
}

export function isUnit(text: string): boolean {
  const key = words(text).join("_");
  return UNITS.has(key) || UNITS_ON_REQUEST.has(key);
}
