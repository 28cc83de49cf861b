import { dirname, isAbsolute, join } from 'node:path';
import { type Document, isMap, isNode, LineCounter, parseDocument } from 'yaml';
import { InputError } from '../errors.js';
import { plainNumber } from '../io/numbers.js';
import { nearestName, suggestion } from '../io/suggest.js';
import { openBytes } from '../io/tables/bytes.js';
import { asUtf8 } from '../io/tables/encodings.js';
import { unreadable } from '../io/tables/table.js';
import { bareName } from '../vocabulary/names.js';
import { misspeltParameter, parameterNamed } from '../vocabulary/parameters.js';
import { readTruth } from '../vocabulary/values.js';
import { checkExtras, parseColumns, withUsualKeys } from './keys.js';
import { blaming, type Origins, type Spec } from './spec.js';
import { specSchema } from './spec-schema.js';

const MAX_SPEC_MEGABYTES = 1;

/** Keys that take a list of names, which may also be written with commas, as for the flag. */
const NAME_LISTS = ['with', 'output', 'paired'];
/** Keys whose value is text, even where YAML takes it for a number. */
const TEXTS = ['$schema', 'description', 'sets', 'sheet', 'date', 'encoding'];
const KEYS = Object.keys(specSchema.shape);

/** `Sigma`, `far-boundary` and `far_boundary` are keys too. */
function spelledKey(key: string): string {
  return KEYS.find((known) => bareName(known) === bareName(key)) ?? key;
}

/** A value in the type and letter case that the schema has for it, where there is no doubt what is meant. */
function spelledValue(key: string, value: unknown): unknown {
  if (TEXTS.includes(key)) return typeof value === 'object' ? value : `${value}`;
  if (key === 'columns') {
    if (typeof value === 'string') return parseColumns(value);
    const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isRecord ? Object.fromEntries(Object.entries(value).map(([name, own]) => [name, `${own ?? ''}`])) : value;
  }
  if (NAME_LISTS.includes(key)) {
    const spelled = (item: unknown): unknown => {
      if (typeof item !== 'string') return Array.isArray(item) ? item.map(spelled) : item;
      return (key === 'paired' && parameterNamed(item.trim())?.name) || item.trim().toLowerCase();
    };
    return spelled(typeof value === 'string' ? value.split(',') : value);
  }
  if (typeof value !== 'string' || parameterNamed(key) || key === 'time') return value;
  if (key === 'richardson') return readTruth(value) ?? value;
  return Number.isNaN(plainNumber(value)) ? value.trim().toLowerCase() : plainNumber(value);
}

function plainValues(document: Document): Record<string, unknown> {
  let typed: object;
  try {
    typed = document.toJS();
  } catch (error) {
    throw new InputError((error as Error).message);
  }
  const values = new Map<string, unknown>();
  for (const [name, value] of Object.entries(typed)) {
    const key = spelledKey(name);
    if (values.has(key)) throw new InputError(`${key} is given twice`);
    if (key !== 'description' || value !== null) values.set(key, spelledValue(key, value));
  }
  return Object.fromEntries(values);
}

async function textOf(path: string): Promise<string> {
  try {
    const bytes = await openBytes(path, undefined, MAX_SPEC_MEGABYTES * 1e6);
    if (bytes.size > MAX_SPEC_MEGABYTES * 1e6)
      throw new Error(`it is larger than the limit of ${MAX_SPEC_MEGABYTES} MB`);
    const text = asUtf8(bytes, path, {});
    // Text copied from a web page has no-break spaces, which YAML takes for letters.
    return text
      .read(0, text.size)
      .toString()
      .replace(/(?<=^|[:,-])[ \u00a0]+/gm, (gap) => ' '.repeat(gap.length));
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** Reads a YAML or JSON spec and checks its shape. `renamed` lists the keys that stand for a parameter of another name. */
export async function readSpecFile(
  path: string,
): Promise<{ values: Spec; origins: Origins; renamed: [string, string][] }> {
  const notSpec = new InputError(
    `${path} is not a spec, which has lines such as "sigma: 0.3"; give a table of sets with --sets`,
  );
  if (/\.(?:xlsx?|parquet|gz|zip)$/i.test(path)) throw notSpec;
  const lineCounter = new LineCounter();
  const text = await textOf(path);
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    logLevel: 'silent',
  });
  const placeOf = (offset = 0) => `${path}, line ${lineCounter.linePos(offset).line}`;
  const [syntaxError] = document.errors;
  if (syntaxError && /\.(?:[ct]sv|jsonl)$/i.test(path)) throw notSpec;
  if (syntaxError) throw new InputError(`${placeOf(syntaxError.pos[0])}: ${syntaxError.message}`);
  if (!isMap(document.contents)) throw notSpec;
  const origins = Object.fromEntries(
    document.contents.items.map(({ key }) => [spelledKey(String(key)), placeOf(key?.range?.[0])]),
  );
  const { values: usual, renamed } = blaming(path, () => withUsualKeys(plainValues(document)));
  for (const [key, name] of renamed) origins[name] = origins[key];
  blaming(origins.with, () => checkExtras(usual.with));

  const parsed = specSchema.safeParse(usual);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    if (issue.code === 'unrecognized_keys') {
      const [key] = issue.keys;
      const hint = suggestion(nearestName(key, KEYS) ?? misspeltParameter(key) ?? key, KEYS.slice(1));
      throw new InputError(`${origins[key] ?? path}: "${key}" is not a key of a spec; ${hint}`);
    }
    const key = String(issue.path[0]);
    const node = issue.path.length > 1 && document.getIn(issue.path, true);
    const place = isNode(node) ? placeOf(node.range?.[0]) : origins[key];
    throw new InputError(`${place}: ${key}: ${issue.message.replace(/^Invalid \w+: /, '')}`);
  }
  const { $schema: _schema, version: _version, description: _description, ...values } = parsed.data;
  if (values.sets !== undefined && values.sets !== '-' && !isAbsolute(values.sets))
    values.sets = join(dirname(path), values.sets);
  return { values: values as Spec, origins, renamed };
}
