import type { Member } from "./state.ts";

export interface PairBlock {
  name: string;
  stations: Member[];
  /** Places in `stations`. The first of a pair is the first by name. */
  pairs: [first: number, second: number][];
}

/** Every pair once, in blocks of at most `width` channels a side. Stations that come later move no pair. */
export function blocksOf(members: Member[], width: number): PairBlock[] {
  const groups: Member[][] = [];
  let room = 0;
  for (const member of members) {
    if (member.components > room) groups.push([]), room = width;
    groups.at(-1)!.push(member);
    room -= member.components;
  }
  return groups.flatMap((rows, r) =>
    groups.slice(r).map((columns, ahead) => {
      const stations = ahead === 0 ? rows : [...rows, ...columns], pairs: PairBlock["pairs"] = [];
      rows.forEach(({ id }, i) => {
        for (let j = ahead === 0 ? i + 1 : rows.length; j < stations.length; j++) {
          pairs.push(id < stations[j]!.id ? [i, j] : [j, i]);
        }
      });
      return { name: `${r}-${r + ahead}`, stations, pairs };
    })
  ).filter(({ pairs }) => pairs.length > 0);
}
