/** Tables by region or cluster as CSV, in long form. */
import { csvFormat } from "d3-dsv";
import type { ClusterAnswer } from "../../analysis/cluster.ts";
import type { RegionsAnswer } from "../../analysis/region-profiles.ts";
import type { ResidualRow } from "../../analysis/residual-table.ts";

export function regionsCsv(
  { regions, depth, axis, variable, unit, level, model, version, minus, depthDatum, synthetic }:
    RegionsAnswer,
): string {
  const source = {
    variable,
    unit,
    level,
    model,
    version,
    minus,
    depth_datum: depthDatum,
    synthetic: synthetic ?? false,
  };
  const rows = regions.flatMap(({ name, ...columns }) =>
    depth.map((at, k) => ({
      region: asText(name),
      [axis?.name ?? "depth"]: at,
      ...Object.fromEntries(Object.entries(columns).map(([column, values]) => [column, values[k]])),
      ...source,
    }))
  );
  return `${csvFormat(rows)}\n`;
}

export function residualsCsv(rows: readonly ResidualRow[], levelName: string, unit: string): string {
  const flat = rows.map((
    { region, at, count, mean, rms, quantiles: [q05, q25, median, q75, q95], rmsSigma, exceeding },
  ) => (
    {
      region: asText(region ?? ""),
      [levelName]: at,
      count,
      mean,
      rms,
      q05,
      q25,
      median,
      q75,
      q95,
      unit,
      rms_sigma: rmsSigma,
      exceeding,
    }
  ));
  return `${csvFormat(flat)}\n`;
}

export function membersCsv({ members }: ClusterAnswer): string {
  return `${csvFormat(members.map((member) => ({ ...member, id: asText(member.id) })))}\n`;
}

/** A spreadsheet would run a name that starts like a formula. */
function asText(name: string): string {
  return /^\s*[=+\-@]/.test(name) && !/^-[\d._-]+$/.test(name) ? `'${name}` : name;
}
