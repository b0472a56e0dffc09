/** A table of Bouguer gravity, one row a point. */
import type { GravityData } from "../../inversion/lateral/gravity.ts";
import { DeclaredTable, type TableFormat } from "../table/declared-columns.ts";

const ROLES = ["lon", "lat", "bouguer"] as const;
const HINT = 'Name the columns in a header, or give them as columns = "lon=1,lat=2,bouguer=3"';
/** No Bouguer anomaly on Earth is as large. */
const LARGEST_MGAL = 1000;

const FORMAT: TableFormat<typeof ROLES[number]> = {
  rules: [
    { role: "lon", names: /^(lon|long|longitude)$/, bases: ["degrees", "east"] },
    { role: "lat", names: /^(lat|latitude)$/, bases: ["degrees", "north"] },
    { role: "bouguer", names: /^((complete|simple)_)?bouguer(_(anomaly|disturbance|gravity))?(_m_?gal)?$/ },
  ],
  keys: ["bouguer"],
  guess: (table) => table.refuse(`there is no header. ${HINT}`),
  flag: (list) => `columns = "${list}"`,
};

/** Rows with no value are left out. */
export function readGravityTable(
  text: string,
  file: string,
  columns: string | undefined,
  warnings: string[],
): GravityData["points"] {
  const table = new DeclaredTable(text, file, FORMAT, columns, warnings);
  const chosen = ROLES.map((role) => {
    const found = table.all(role);
    if (found.length !== 1) {
      table.refuse(`there must be one column of ${role} among ${table.describe()}. ${HINT}`);
    }
    return found[0]!;
  });
  const unit = /[([](.*)[)\]]/.exec(chosen[2]!.text)?.[1]?.trim();
  if (unit && !/^(mgals?|milligals?)$/i.test(unit)) table.refuse(`gravity must be in mGal, not ${unit}`);
  const rows = table.read(...chosen), [lons, lats, values] = ROLES.map((role) => rows.find(role)!.values);
  return Array.from({ length: rows.count }, (_, row) => {
    const point = { lon: lons![row]!, lat: lats![row]!, mgal: values![row]! };
    if (!(Math.abs(point.lon) <= 360 && Math.abs(point.lat) <= 90)) {
      rows.refuse(row, `${point.lon}, ${point.lat} is not a longitude and a latitude`);
    }
    if (Math.abs(point.mgal) > LARGEST_MGAL) {
      rows.refuse(row, `${point.mgal} is not a Bouguer anomaly in mGal`);
    }
    return point;
  }).filter(({ mgal }) => !Number.isNaN(mgal));
}
