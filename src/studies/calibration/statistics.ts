/** The weighted median of the values that are numbers, or NaN where none is. */
export function median(values: readonly number[], weights?: readonly number[]): number {
  const order = [...values.keys()].filter((i) => !Number.isNaN(values[i])).sort((i, j) => values[i] - values[j]);
  let remaining = order.reduce((sum, i) => sum + (weights?.[i] ?? 1), 0) / 2;
  for (const i of order) {
    remaining -= weights?.[i] ?? 1;
    if (remaining <= 0) return values[i];
  }
  return Number.NaN;
}

/** At most `count` of the indexes below `length`, spread evenly. */
export function spreadIndexes(length: number, count: number): number[] {
  if (length <= count) return Array.from({ length }, (_, i) => i);
  // Golden-ratio offsets, since a fixed stride could meet the same strike of every expiry.
  const position = (i: number) => Math.floor(((i + ((0.5 + i * 0.618) % 1)) * length) / count);
  return [...new Set(Array.from({ length: count }, (_, i) => position(i)))];
}

export function spreadOver<Item>(items: readonly Item[], count: number): Item[] {
  return spreadIndexes(items.length, count).map((i) => items[i]);
}
