export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

const MOST_REMEMBERED = 10_000;

/** Works out each distinct key once, in bounded memory. */
export function remembering<Value, Key = string>(read: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  const latest: { key?: Key; value?: Value } = {};
  return (key) => {
    if (key === latest.key) return latest.value as Value;
    let value = known.get(key);
    if (value === undefined && !known.has(key)) {
      if (known.size >= MOST_REMEMBERED) known.clear();
      value = read(key);
      known.set(key, value);
    }
    latest.key = key;
    latest.value = value;
    return value as Value;
  };
}
