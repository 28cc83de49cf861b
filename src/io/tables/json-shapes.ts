// Finds the records in a value of JSON, whatever its shape.
import { readContract } from '../../vocabulary/contracts.js';
import { readDate } from '../../vocabulary/dates.js';
import { meaningsOf, type Role } from '../../vocabulary/names.js';
import { readOptionType } from '../../vocabulary/values.js';
import { LIMITS, pastLimit } from './limits.js';

export type Fields = Record<string, unknown>;

export const isObject = (value: unknown): value is Fields => isNested(value) && !Array.isArray(value);
export const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isList = (value: unknown): value is unknown[] => Array.isArray(value) && !value.some(isNested);
const isFlat = (value: unknown): value is Fields => isObject(value) && !Object.values(value).some(isNested);

/** Objects with the underlying's own quote, beside its options. */
const UNDERLYING = /^(?:quote|underlying\w*|stock)\./i;

/** The column that a key is a value of, as in `"2026-06-01:91"`, `"95.0"` and `"callExpDateMap"`. */
function keyedField(key: string): [Role, string] | undefined {
  const type = readOptionType(
    /^(calls?|puts?|[cp]e$)(?:$|_|[A-Z])/.exec(key.replace(/^[A-Z]+/, (head) => head.toLowerCase()))?.[1] ?? '',
  );
  if (type) return ['type', type];
  if (!/\d/.test(key)) return undefined;
  if (/^\d{1,7}(?:\.\d+)?$/.test(key)) return ['strike', key];
  if (readContract(key)) return ['contract', key];
  const { dmy, mdy } = readDate(key);
  return dmy || mdy ? ['expiry', key.replace(/(?<=\d{4}-\d\d-\d\d):\d+$/, '')] : undefined;
}

export class Flattener {
  /** The lists of records that were passed over for a likelier one. */
  readonly passedOver = new Set<string>();
  private readonly roles = new Map<string, Role[]>();

  constructor(private readonly isColumnName: (name: string) => boolean) {}

  /** The flat records of a value. An object that holds no table is one record. */
  records(value: unknown): Fields[] {
    if (Array.isArray(value)) return value.flatMap((element) => this.records(element));
    if (!isObject(value) || Object.keys(value).length === 0) return [];
    return this.table(value) ?? [this.fields(value)];
  }

  /** The scalars of an object, with those of the objects in it under dotted names. */
  private fields(object: Fields, prefix = ''): Fields {
    if (prefix === '' && isFlat(object)) return object;
    const entries = Object.entries(object).flatMap(([key, value]) =>
      isObject(value) ? Object.entries(this.fields(value, `${prefix}${key}.`)) : [[prefix + key, value]],
    );
    return Object.fromEntries(entries);
  }

  private names(keys: readonly string[]): number {
    return keys.filter((key) => this.isColumnName(key.slice(key.lastIndexOf('.') + 1))).length;
  }

  private rolesOf(name: string): Role[] {
    const roles = this.roles.get(name) ?? meaningsOf(name).map(({ role }) => role);
    this.roles.set(name, roles);
    return roles;
  }

  /** The records that an object holds, each with the object's own scalars, or nothing if it is a record itself. */
  private table(object: Fields): Fields[] | undefined {
    const nested = Object.entries(object).filter(([, value]) => isNested(value));
    if (nested.length === 0) return undefined;
    const found = this.split(object) ?? this.columns(nested) ?? this.children(nested);
    if (!found) return undefined;
    const rest = Object.entries(object).filter(([key]) => !found.keys.includes(key));
    const shared = Object.entries(this.fields(Object.fromEntries(rest)))
      .filter(([, value]) => !isNested(value) && value !== null)
      .map(([name, value]) => [name.replace(UNDERLYING, 'underlying.'), value] as const);
    if (shared.length * found.records.length > LIMITS.jsonValueCells) {
      throw pastLimit('its JSON flattens to', LIMITS.jsonValueCells, 'cells');
    }
    const common = Object.fromEntries(shared);
    return shared.length === 0 ? found.records : found.records.map((record) => ({ ...common, ...record }));
  }

  /** Rows as arrays, with their names in another key or in the first row. */
  private split(object: Fields) {
    const rowsKey = Object.keys(object).find(
      (key) => Array.isArray(object[key]) && isList(object[key][0]) && object[key].every(isList),
    );
    if (rowsKey === undefined) return undefined;
    const rows = object[rowsKey] as unknown[][];
    const namesKey = Object.keys(object).find(
      (key) => /^(?:columns?|fields|headers?)(?:_?names)?$/i.test(key) && Array.isArray(object[key]),
    );
    const header = namesKey
      ? (object[namesKey] as unknown[]).map((name) => (isObject(name) ? name.name : name))
      : rows[0];
    if (!namesKey && this.names(header.map(String)) === 0) return undefined;
    if (new Set(header).size < header.length || rows.some((row) => row.length > header.length)) {
      throw new Error(`the rows under "${rowsKey}" need one name for each of their columns, with none repeated`);
    }
    const records = rows
      .slice(namesKey ? 0 : 1)
      .map((row) => Object.fromEntries(row.map((cell, i) => [`${header[i]}`, cell])));
    return { keys: [rowsKey], records };
  }

  /** A list for each column, or as pandas writes by default, an object for each with the same keys. */
  private columns(nested: [string, unknown][]) {
    const isColumn = ([key, value]: [string, unknown]) => isList(value) || (isFlat(value) && !/^\d+$/.test(key));
    const columns = nested.filter(isColumn).map(([key, value]) => [key, value as Fields] as const);
    const keys = columns.map(([key]) => key);
    const holdsRecords = nested.some(([, value]) => Array.isArray(value) && value.some(isNested));
    if (holdsRecords || columns.length < nested.length - 1 || this.names(keys) === 0) return undefined;
    const named = columns.filter(([key]) => this.names([key]) > 0);
    const index = Object.keys(named[0][1]);
    const isAlike = (values: Fields) =>
      Object.keys(values).length === index.length && index.every((row) => row in values);
    const isIndex =
      index.every((row) => /\d/.test(row)) || (named.length > 1 && this.names(index.slice(0, 100)) < named.length);
    if (!isIndex || (index.length === 0 && named.length < 2)) return undefined;
    const odd = named.find(([, values]) => !isAlike(values));
    if (odd) throw new Error(`its columns "${named[0][0]}" and "${odd[0]}" do not have the same rows`);
    const alike = columns.filter(([, values]) => isAlike(values));
    const isLabelled = !index.every((row) => /^\d+$/.test(row));
    const records = index.map((row) =>
      Object.fromEntries([...(isLabelled ? [['key', row]] : []), ...alike.map(([key, values]) => [key, values[row]])]),
    );
    return { keys, records };
  }

  /** The records under keys that are values of a column, or else under the key that names most columns. */
  private children(nested: [string, unknown][]) {
    const numbered = nested.every(([key]) => /^\d+$/.test(key)) && nested.every(([key], i) => Number(key) === i);
    const keyed = nested.flatMap(([key, value]) => {
      const field = keyedField(key);
      if (!field) return [];
      return {
        key,
        records: this.records(value).map((record) => (numbered ? record : this.withField(record, ...field))),
      };
    });
    const groups = nested.flatMap(([key, value]) => {
      if (keyed.length > 0 && keyedField(key)) return [];
      // A position's dividends are not rows of the table.
      if (this.rolesOf(key).some((role) => role === 'dividend' || role === 'exdiv')) return [];
      const records = isObject(value) ? this.table(value) : this.records(value);
      return records?.length ? [{ keys: [key], records }] : [];
    });
    if (keyed.length > 0)
      groups.push({ keys: keyed.map(({ key }) => key), records: keyed.flatMap(({ records }) => records) });
    return groups.length > 0 ? this.likeliest(groups) : this.labelled(nested);
  }

  /** Records under labels of their own, such as the names of trades. */
  private labelled(nested: [string, unknown][]) {
    const objects = nested.flatMap(([key, value]) => (isObject(value) ? [{ key, ...this.fields(value) }] : []));
    const [first, ...others] = objects.map((record) => Object.keys(record).filter((name) => this.names([name]) > 0));
    const isAlike = (names: string[]) => names.filter((name) => first.includes(name)).length > first.length / 2;
    const isTable = others.length > 0 && objects.length === nested.length && others.every(isAlike);
    return isTable ? { keys: nested.map(([key]) => key), records: objects } : undefined;
  }

  private likeliest(groups: { keys: string[]; records: Fields[] }[]) {
    const scored = groups.map((group) => {
      const names = new Set(group.records.slice(0, 100).flatMap(Object.keys));
      return { ...group, names: this.names([...names]) };
    });
    const most = scored.reduce((most, { names }) => Math.max(most, names), 0);
    const likely = scored.filter(({ names }) => names > most / 2 || most === 0);
    const best = likely.reduce((best, group) => (group.records.length > best.records.length ? group : best));
    for (const { keys, names } of likely) if (keys !== best.keys && names > 1) this.passedOver.add(keys[0]);
    return { keys: groups.flatMap(({ keys }) => keys), records: best.records };
  }

  /** A key is only a label where the record has such a column of its own. */
  private withField(record: Fields, role: Role, value: string): Fields {
    const isSame = (name: string) =>
      this.rolesOf(name).includes(role) && (role !== 'type' || readOptionType(`${record[name]}`));
    if (role !== 'contract' && Object.keys(record).some(isSame)) return record;
    return { [role in record ? `option ${role}` : role]: value, ...record };
  }
}
