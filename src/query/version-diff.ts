/** What changed from one version of a model to another, at the nodes and depths that both have. */
import { wrapLongitude } from "../geo/bounds.ts";
import { BLOCK_NODES, type Grid, offsetInBlock, type Window } from "../geo/grid.ts";
import { toDecimals } from "../numerics/decimals.ts";
import { eachNode, MEAN_PLANE, SD_PLANE } from "../volume/block.ts";
import type { Change, VariableDiff, VersionDiff } from "./history-answers.ts";
import type { Value } from "./answers.ts";
import { toValue } from "./json-number.ts";
import type { Manifest, ModelSource } from "./model-source.ts";
import { isPeriodAxis } from "./periods.ts";

export interface DiffSource extends ModelSource {
  /** What each node of a block rests on. Equal fingerprints mean equal numbers. */
  readonly volume: { fingerprints(name: string, block: number): Float64Array };
}

/** `pause` is awaited between blocks, so that a server can answer others meanwhile. */
export async function diffVersions(
  from: DiffSource,
  to: DiffSource,
  pause?: () => Promise<unknown>,
): Promise<VersionDiff> {
  const stations = diffStations(from, to);
  const [before, after] = [from.manifest.plan.layers, to.manifest.plan.layers];
  const inBoth = (name: string): boolean =>
    Object.hasOwn(before, name) && Object.hasOwn(after, name) &&
    !before[name]!.depths === !after[name]!.depths &&
    from.manifest.units[name] === to.manifest.units[name];
  const warnings: string[] = [];
  if (from.grid.spec.step !== to.grid.spec.step) {
    warnings.push("The grids differ in step, so only the nodes that both have are compared.");
  }
  const variables: VersionDiff["variables"] = {};
  for (const name of Object.keys(after).filter(inBoth)) {
    if (before[name]!.nodeLevels || after[name]!.nodeLevels) {
      warnings.push(`${name} is in layers, which are not compared. Query it with minus.`);
      continue;
    }
    const [was, now] = [before, after].map((layers) => layers[name]!.depths?.join(", "));
    if (was !== now) {
      warnings.push(
        isPeriodAxis(to.manifest.axis)
          ? `The periods went from ${was} s to ${now} s, and only those that both have are compared.`
          : `The depths of ${name} differ, so only those that both have are compared.`,
      );
    }
    variables[name] = await diffVariable(from, to, name, pause);
  }
  return {
    model: to.id,
    from: from.version,
    to: to.version,
    stations,
    settings: diffSettings(from.manifest, to.manifest),
    variables,
    variablesAdded: Object.keys(after).filter((name) => !inBoth(name)),
    variablesRemoved: Object.keys(before).filter((name) => !inBoth(name)),
    warnings: [...new Set(warnings)],
  };
}

function diffStations(from: ModelSource, to: ModelSource): VersionDiff["stations"] {
  const hashes = (model: ModelSource): Map<string, string> =>
    new Map(model.stations().map(({ id, hash }) => [id, hash]));
  const [before, after] = [hashes(from), hashes(to)];
  return {
    added: [...after.keys()].filter((id) => !before.has(id)),
    removed: [...before.keys()].filter((id) => !after.has(id)),
    changed: [...after.keys()].filter((id) => before.has(id) && before.get(id) !== after.get(id)),
  };
}

function diffSettings(from: Manifest, to: Manifest): VersionDiff["settings"] {
  const flatten = (manifest: Manifest): Record<string, string | number | null> => {
    const { settings, plan, title, credit, depthDatum, software } = manifest;
    const caveats = manifest.caveats?.join(" ") || null;
    return { ...settings, step: plan.grid.step, title, credit, caveats, depthDatum, software };
  };
  const [before, after] = [flatten(from), flatten(to)];
  const pairs = Object.keys({ ...before, ...after })
    .map((name) => [name, { from: before[name] ?? null, to: after[name] ?? null }] as const);
  return Object.fromEntries(pairs.filter(([, pair]) => pair.from !== pair.to));
}

async function diffVariable(
  from: DiffSource,
  to: DiffSource,
  name: string,
  pause?: () => Promise<unknown>,
): Promise<VariableDiff> {
  const [mean, sd] = [new Tally(), new Tally()];
  let [gained, lost, sharedBlocks] = [0, 0, 0];
  const forward = new Pairing(to, from, name);
  for (const block of to.manifest.plan.blocks) {
    if (forward.isShared(block)) {
      sharedBlocks++;
      continue;
    }
    forward.eachValue(block, MEAN_PLANE, (after, before, lon, lat, depth) => {
      if (Number.isNaN(before)) gained++;
      else mean.add(before, after, lon, lat, depth);
    });
    forward.eachValue(block, SD_PLANE, (after, before, ...place) => sd.add(before, after, ...place));
    await pause?.();
  }
  const backward = new Pairing(from, to, name);
  for (const block of from.manifest.plan.blocks) {
    if (backward.isShared(block)) continue;
    backward.eachValue(block, MEAN_PLANE, (_, after) => lost += Number(Number.isNaN(after)));
    await pause?.();
  }
  const unit = to.manifest.units[name] ?? "";
  return { unit, ...mean.result(), sd: sd.result(), gained, lost, sharedBlocks };
}

/** Where a node of one version is in another. `block` is -1 beyond the other's blocks. */
interface Twin {
  block: number;
  node: number;
}

/** Walks the values of one version beside those of another. */
class Pairing {
  readonly #otherBlocks: Set<number>;
  readonly #levels: { own: number; other: number; depth: Value }[];

  constructor(
    private readonly own: DiffSource,
    private readonly other: DiffSource,
    private readonly name: string,
  ) {
    this.#otherBlocks = new Set(other.manifest.plan.blocks);
    const depthsOf = ({ manifest }: DiffSource): Value[] => manifest.plan.layers[name]!.depths ?? [null];
    const [depths, others] = [depthsOf(own), depthsOf(other)];
    // A depth given twice is a discontinuity: the upper side goes with the upper side.
    this.#levels = depths.map((depth, i) => ({
      own: i,
      other: depths[i + 1] === depth ? others.indexOf(depth) : others.lastIndexOf(depth),
      depth,
    })).filter((level) => level.other >= 0);
  }

  isShared(block: number): boolean {
    const { own, other, name } = this;
    if (own.manifest.plan.layers[name]!.key !== other.manifest.plan.layers[name]!.key) return false;
    const prints = own.volume.fingerprints(name, block);
    let isSame = true;
    eachNode(own.grid, block, (node, lon, lat) => {
      const twin = isSame && this.#twin(lon, lat);
      isSame = !!twin && twin.block >= 0 &&
        other.volume.fingerprints(name, twin.block)[twin.node] === prints[node];
    });
    return isSame;
  }

  /** Visits the numbers of a block. The other version's is NaN where it has no data. */
  eachValue(
    block: number,
    plane: number,
    visit: (own: number, other: number, lon: number, lat: number, depth: Value) => void,
  ): void {
    const read = (model: DiffSource, at: number): Float32Array | null => {
      const field = model.field(this.name);
      return at < 0 || plane === SD_PLANE && field.spec.uncertainty === "none"
        ? null
        : field.plane(plane).get(at);
    };
    const values = read(this.own, block);
    if (!values) return;
    eachNode(this.own.grid, block, (node, lon, lat) => {
      const twin = this.#twin(lon, lat);
      if (!twin) return;
      const others = read(this.other, twin.block);
      for (const { own, other, depth } of this.#levels) {
        const value = values[own * BLOCK_NODES + node]!;
        if (!Number.isNaN(value)) {
          visit(value, others?.[other * BLOCK_NODES + twin.node] ?? NaN, lon, lat, depth);
        }
      }
    });
  }

  /** Null for a place between the other's nodes. */
  #twin(lon: number, lat: number): Twin | null {
    const grid: Grid = this.other.grid;
    const whole: Window = [0, 0, grid.spec.columns - 1, grid.spec.rows - 1];
    const [column, row] = grid.locate(lon, lat, whole);
    if (Number.isNaN(column + row)) return { block: -1, node: 0 };
    if (!Number.isInteger(column) || !Number.isInteger(row)) return null;
    const block = grid.blockOf(column, row);
    return { block: this.#otherBlocks.has(block) ? block : -1, node: offsetInBlock(column, row) };
  }
}

class Tally {
  #count = 0;
  #squares = 0;
  #most = 0;
  #largest: Change["largest"] = null;

  add(from: number, to: number, lon: number, lat: number, depth: Value): void {
    const size = Math.abs(to - from);
    if (!(size > 0)) return;
    this.#count++;
    this.#squares += size ** 2;
    if (size <= this.#most) return;
    this.#most = size;
    const place = { lon: toDecimals(wrapLongitude(lon), 10), lat, depth };
    this.#largest = { change: toValue(to - from), from: toValue(from), to: toValue(to), ...place };
  }

  result(): Change {
    const rms = toValue(Math.sqrt(this.#squares / (this.#count || 1)));
    return { changed: this.#count, rms, largest: this.#largest };
  }
}
