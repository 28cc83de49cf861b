// Many records, held by column. They take a fifth of the memory that objects would, and a field that none has takes none.

const PAGE = 4096;
const MOST_SHARED = 10_000;

/** A piece of a long text keeps the whole of it alive, and a copy does not. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

export class Records<Item extends object> {
  length = 0;
  private readonly numbers = new Map<string, Float64Array[]>();
  private readonly others = new Map<string, unknown[][]>();
  private readonly shared = new Map<string, string>();
  private readonly blank: Record<string, number>;

  /** The `numeric` fields are NaN where a record lacks them, and the rest are undefined. */
  constructor(numeric: readonly (keyof Item & string)[]) {
    this.blank = Object.fromEntries(numeric.map((name) => [name, Number.NaN]));
  }

  push(item: Partial<Item>): void {
    this.update(this.length++, item);
  }

  update(index: number, changes: Partial<Item>): void {
    const [page, row] = [Math.floor(index / PAGE), index % PAGE];
    for (const name in changes) {
      const value = changes[name];
      if (name in this.blank) {
        if (Number.isNaN(value) && !this.numbers.has(name)) continue;
        const pages = this.numbers.get(name) ?? [];
        pages[page] ??= new Float64Array(PAGE).fill(Number.NaN);
        pages[page][row] = value as number;
        this.numbers.set(name, pages);
      } else if (value !== undefined || this.others.has(name)) {
        const pages = this.others.get(name) ?? [];
        pages[page] ??= new Array(PAGE);
        pages[page][row] = typeof value === 'string' ? this.share(value) : value;
        this.others.set(name, pages);
      }
    }
  }

  at(index: number): Item {
    const [page, row] = [Math.floor(index / PAGE), index % PAGE];
    const item: Record<string, unknown> = { ...this.blank };
    for (const [name, pages] of this.numbers) item[name] = pages[page]?.[row] ?? Number.NaN;
    for (const [name, pages] of this.others) item[name] = pages[page]?.[row];
    return item as Item;
  }

  /** Whether any record has been given the field. */
  has(name: keyof Item & string): boolean {
    return this.numbers.has(name) || this.others.has(name);
  }

  private share(text: string): string {
    const known = this.shared.get(text);
    if (known !== undefined) return known;
    if (this.shared.size >= MOST_SHARED) this.shared.clear();
    const copy = detached(text);
    this.shared.set(copy, copy);
    return copy;
  }
}
