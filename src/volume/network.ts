import { median } from "d3-array";
import { type Nearest, NearestFinder, type Place } from "../geo/nearest.ts";
import { chordToKm, EARTH_RADIUS_KM, positionOf, unitVector, type Vector } from "../geo/sphere.ts";
import type { StationRecord } from "../posterior/summary.ts";
import { Neighbourhood } from "./neighbourhood.ts";
import { spacingsAround } from "./reach.ts";

/** Stations so close together that they measure one place. */
export interface Site extends Place {
  stations: StationRecord[];
}

const SAME_PLACE_KM = 0.002;
/** Closer than this share of the spacing, two stations that disagree would force a huge gradient. */
const SAME_SITE_SPACINGS = 0.05;
const REACH_SPACINGS = 2;
/** Too few sites say nothing about the array's spacing. */
const LONE_SPACING_KM = 50;
const FEW_SITES = 4;
const FEW_SITES_SPACING_KM = 200;
/** Every layer asks about the same nodes of a block in turn, so about a block's neighbourhoods are kept. */
const RECENT = 512;
/** Every layer is fitted at the same thousand sites, with the same trial weights. */
const RECENT_SITES = 1024;

/** Where the stations are, how far apart, and how far their knowledge reaches. */
export class Network {
  /** In order of position, so that nothing depends on the order of arrival. */
  readonly sites: Site[];
  readonly spacingKm: number;
  /** The spacing, rounded so that it seldom changes when a station is added. */
  readonly scaleKm: number;
  /** Of each site. A sparse part of an array reaches further than a dense one. */
  readonly reachKm: Float64Array;
  readonly #finder: NearestFinder;
  /** Sites that reach so far that a dense sub-array can crowd them out of a neighbourhood. */
  readonly #sparse: number[];
  readonly #sparseFinder?: NearestFinder;
  readonly #recent = new Map<number, Neighbourhood>();
  readonly #recentSites = new Map<number, Neighbourhood>();
  /** Of each site, for the count that was last asked for. */
  readonly #ofSites: (Nearest | undefined)[] = [];

  constructor(stations: readonly StationRecord[], leastReachKm: number = 0) {
    const sorted = stations.toSorted((a, b) => a.lat - b.lat || a.lon - b.lon || (a.id < b.id ? -1 : 1));
    const places = merge(sorted.map((station) => siteOf([station])), SAME_PLACE_KM);
    const first = spacings(new NearestFinder(places));
    this.sites = merge(places, SAME_SITE_SPACINGS * onLadder(median(first)!));
    this.#finder = new NearestFinder(this.sites);
    const local = this.sites.length === places.length ? first : spacings(this.#finder);
    this.spacingKm = median(local)!;
    this.scaleKm = onLadder(this.spacingKm);
    const usualKm = Math.max(leastReachKm, REACH_SPACINGS * this.scaleKm);
    this.reachKm = spacingsAround(this.#finder, local).map((km) =>
      Math.max(usualKm, REACH_SPACINGS * onLadder(km))
    );
    this.#sparse = [...this.sites.keys()].filter((site) => this.reachKm[site]! > 2 * usualKm);
    this.#sparseFinder = this.#sparse.length > 0
      ? new NearestFinder(this.#sparse.map((site) => this.sites[site]!))
      : undefined;
  }

  around(lon: number, lat: number, count: number): Neighbourhood {
    const key = lon * 1000.003 + lat * 0.7 + count;
    const known = this.#recent.get(key);
    if (
      known?.place[0] === lon && known.place[1] === lat && known.count === Math.min(count, this.sites.length)
    ) return known;
    if (this.#recent.size >= RECENT) this.#recent.clear();
    const { index, chord } = this.#finder.nearest(lon, lat, count);
    const around = new Neighbourhood(
      [lon, lat],
      index,
      chord,
      this.#finder.vectors,
      EARTH_RADIUS_KM / this.scaleKm,
    );
    this.#recent.set(key, around);
    return around;
  }

  /** The neighbours of a site, without the site itself. */
  aroundSite(site: number, count: number): Neighbourhood {
    const known = this.#recentSites.get(site);
    if (known?.count === Math.min(count, this.sites.length - 1)) return known;
    if (this.#recentSites.size >= RECENT_SITES) this.#recentSites.clear();
    const { lon, lat } = this.sites[site]!;
    if (this.#ofSites[site]?.index.length !== Math.min(count + 1, this.sites.length)) {
      this.#ofSites[site] = this.#finder.nearest(lon, lat, count + 1);
    }
    const { index, chord } = this.#ofSites[site]!;
    const scale = EARTH_RADIUS_KM / this.scaleKm;
    const around = new Neighbourhood(
      [lon, lat],
      index.subarray(1),
      chord.subarray(1),
      this.#finder.vectors,
      scale,
    );
    this.#recentSites.set(site, around);
    return around;
  }

  covers({ place, sites, chord }: Neighbourhood): boolean {
    if (sites.some((site, i) => chordToKm(chord[i]!) <= this.reachKm[site]!)) return true;
    const far = this.#sparseFinder?.nearest(...place, 8);
    return far?.index.some((rank, i) => chordToKm(far.chord[i]!) <= this.reachKm[this.#sparse[rank]!]!) ??
      false;
  }
}

/** The nearest of eight steps an octave. */
function onLadder(km: number): number {
  return 2 ** (Math.round(8 * Math.log2(km)) / 8);
}

/** Each place's mean distance to its three nearest. */
function spacings(finder: NearestFinder): Float64Array {
  const count = finder.places.length;
  return Float64Array.from(finder.places, ({ lon, lat }) => {
    if (count === 1) return LONE_SPACING_KM;
    const { chord } = finder.nearest(lon, lat, 4);
    const km = chord.reduce((sum, each) => sum + chordToKm(each), 0) / (chord.length - 1);
    return count < FEW_SITES ? Math.min(km, FEW_SITES_SPACING_KM) : km;
  });
}

function merge(sites: Site[], withinKm: number): Site[] {
  const finder = new NearestFinder(sites);
  const taken = new Uint8Array(sites.length);
  const merged: Site[] = [];
  sites.forEach((site, i) => {
    if (taken[i]) return;
    const group = finder.within(site.lon, site.lat, withinKm).filter((j) => !taken[j]).sort((a, b) => a - b);
    for (const j of group) taken[j] = 1;
    merged.push(group.length <= 1 ? site : siteOf(group.flatMap((j) => sites[j]!.stations)));
  });
  return merged;
}

function siteOf(stations: StationRecord[]): Site {
  const { lon, lat } = stations[0]!;
  if (stations.every((station) => station.lon === lon && station.lat === lat)) return { lon, lat, stations };
  const sum: Vector = [0, 0, 0];
  for (const station of stations) unitVector(station.lon, station.lat).forEach((x, axis) => sum[axis]! += x);
  const centre = positionOf(sum);
  return { lon: centre[0], lat: centre[1], stations };
}
