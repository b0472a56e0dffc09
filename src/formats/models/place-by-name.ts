import { greatest } from "d3-array";
import { InputError, listNames } from "../../errors.ts";
import { isKnownVariable } from "../../posterior/variables.ts";
import {
  areSwapped,
  type Place,
  positionId,
  positionInPath,
  samePosition,
  wrapLon,
} from "../places/position.ts";
import type { ReadOptions } from "./read-options.ts";
import type { ListedStation } from "../places/station-list.ts";

interface Match {
  id: string;
  epochs: ListedStation[];
  rank: number;
}

/** A file's own name and those of the folders above it, as in Q22A/run1/data/c_models.npy. */
const LEVELS = 4;
/** Some station somewhere has each of these as its code. */
const COMMON_WORD =
  /^(data|mod|model|models|mean|best|out|run|test|tmp|txt|csv|dat|npy|post|work|home|c|\d+)$/i;

/** Places for files that hold no position: from the station list if there is one, unless the user gave a position. */
export function placeResults(paths: string[], options: ReadOptions, warnings: string[]): Place[] {
  if (!options.stations || options.lon !== undefined) return placeFiles(paths, options, warnings);
  return new StationFinder(options.stations, warnings).placeAll(
    paths.map((path) => options.station ?? path),
    paths,
  );
}

/** Looks up the stations that files, or the rows of a table, are named after. */
export class StationFinder {
  readonly #byCode: Map<string, ListedStation[]>;

  constructor(stations: ListedStation[], private readonly warnings: string[]) {
    this.#byCode = Map.groupBy(stations, ({ code }) => code.toUpperCase());
  }

  /** One place a name. A name may be a path; `files` are the names' files, for messages. */
  placeAll(names: string[], files: string[] = names): Place[] {
    const places = names.map((name, i) => this.#place(name, files[i]!));
    const lost = [...new Set(names.filter((_, i) => !places[i]))];
    if (lost.length === 0) return places as Place[];
    throw new InputError(
      `no station in the station list matches ${
        listNames(lost.map((name) => name.split("/").slice(-3).join("/")))
      }; ` +
        "name a file or its folder NET.STA or STA, or add the station to the list",
      { file: files[names.indexOf(lost[0]!)], parameter: "stations" },
    );
  }

  #place(name: string, file: string): Place | undefined {
    const levels = name.split("/").slice(-LEVELS).reverse().map((part) => this.#matches(part));
    const rank = Math.max(...levels.flat().map(({ rank }) => rank));
    const matches = levels.map((found) => found.filter((match) => match.rank === rank)).find(({ length }) =>
      length > 0
    );
    if (!matches) return undefined;
    const { id } = matches[0]!;
    const epochs = matches.flatMap(({ epochs }) => epochs);
    const fullName = ({ network, code }: ListedStation): string => network ? `${network}.${code}` : code;
    const latest = greatest(epochs, ({ start }) => start)!;
    const elsewhere = epochs.filter((epoch) => !samePosition(epoch, latest));
    if (elsewhere.some((epoch) => fullName(epoch) !== fullName(latest))) {
      throw new InputError(
        `${id} could be any of ${listNames([...new Set(epochs.map(fullName))])}; name it NET.STA`,
        { file },
      );
    }
    const { lon, lat, elevationM } = latest;
    const warning = `${id} has epochs at several positions; the latest, at ${lon}, ${lat}, is used.`;
    if (elsewhere.length > 0 && !this.warnings.includes(warning)) this.warnings.push(warning);
    return { id, lon, lat, ...(elevationM !== undefined && { elevationM }) };
  }

  #matches(part: string): Match[] {
    const words = part.split(/[^A-Za-z0-9]+/).filter(Boolean);
    return words.flatMap((word, i): Match[] => {
      const epochs = this.#byCode.get(word.toUpperCase());
      if (!epochs) return [];
      const [before = "", { code }] = [words[i - 1], epochs[0]!];
      const inNetwork = epochs.filter(({ network }) =>
        network && network.toUpperCase() === before.toUpperCase()
      );
      if (inNetwork.length > 0) {
        return [{ id: `${inNetwork[0]!.network}.${code}`, epochs: inNetwork, rank: 3 }];
      }
      const isOfOtherNetwork = /^[A-Z\d]{1,2}$/.test(before) && part.includes(`${before}.${word}`) &&
        epochs[0]!.network;
      if (isOfOtherNetwork || isKnownVariable(word)) return [];
      const isCommon = COMMON_WORD.test(word);
      if (word === code && !isCommon) return [{ id: code, epochs, rank: 2 }];
      return i === 0 && (word === code || !isCommon) ? [{ id: code, epochs, rank: 1 }] : [];
    });
  }
}

/** Places for files that hold no position: from the options if given, else from their names. */
function placeFiles(paths: string[], options: ReadOptions, warnings: string[]): Place[] {
  const elevation = options.elevationM === undefined ? {} : { elevationM: options.elevationM };
  if (options.lon !== undefined && options.lat !== undefined) {
    const named = paths.map(positionInPath).filter((position) => position !== undefined);
    if (new Set(named.map(positionId)).size > 1 && paths.some((path) => /\d\.\d+_-?\d+\.\d/.test(path))) {
      throw new InputError(
        "the files are named for several positions, so --lon and --lat cannot place them",
        {
          file: paths[0],
          parameter: "lon",
        },
      );
    }
    const position = { lon: wrapLon(options.lon), lat: options.lat };
    return paths.map(() => ({ id: options.station ?? positionId(position), ...position, ...elevation }));
  }

  const named = paths.map((file) => {
    const position = positionInPath(file);
    if (position) return position;
    throw new InputError(
      "has no position: add lon and lat columns, name it like -110.5_40.0.txt, or give --lon and --lat, or --stations",
      { file },
    );
  });
  const bare = named.filter(({ labelled }) => !labelled);
  if (areSwapped(bare.map(({ lon }) => lon), bare.map(({ lat }) => lat))) {
    for (const position of bare) [position.lon, position.lat] = [position.lat, position.lon];
    warnings.push("File names are read as latitude, then longitude, because the second number exceeds 90.");
  } else if (bare.length > 0 && bare.every(({ lon }) => Math.abs(lon) <= 90)) {
    warnings.push(
      "File names are read as longitude, then latitude. If that is wrong, name them like lat40_lon20.",
    );
  }
  const single = (["station", "elevationM"] as const).find((name) => options[name] !== undefined);
  if (single && new Set(named.map(positionId)).size > 1) {
    const what = single === "station" ? "station name" : "elevation";
    throw new InputError(`the files are of several positions, so one ${what} cannot serve`, {
      file: paths[0],
      parameter: single,
    });
  }
  return named.map(({ lon, lat }, i) => {
    if (Math.abs(lat) > 90 || lon < -180 || lon > 360) {
      throw new InputError(`its name gives longitude ${lon} and latitude ${lat}, which is no place`, {
        file: paths[i],
      });
    }
    const position = { lon: wrapLon(lon), lat };
    return { id: options.station ?? positionId(position), ...position, ...elevation };
  });
}
