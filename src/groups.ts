export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

const MOST_REMEMBERED = 10_000;

/** Works out each distinct text once, in bounded memory. */
export function remembering<Value>(read: (text: string) => Value): (text: string) => Value {
  const known = new Map<string, Value>();
  const latest: { text?: string; value?: Value } = {};
  return (text) => {
    if (text === latest.text) return latest.value as Value;
    let value = known.get(text);
    if (value === undefined && !known.has(text)) {
      if (known.size >= MOST_REMEMBERED) known.clear();
      value = read(text);
      known.set(text, value);
    }
    latest.text = text;
    latest.value = value;
    return value as Value;
  };
}
