/** At most `count` items, evenly spaced. */
export function spread<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  const length = Math.floor(count);
  return Array.from({ length }, (_, i) => items[Math.floor((i + 0.5) * items.length / length)]!);
}
