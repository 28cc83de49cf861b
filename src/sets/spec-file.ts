import { dirname, isAbsolute, join } from 'node:path';
import { type Document, isMap, isNode, LineCounter, parseDocument } from 'yaml';
import { InputError } from '../errors.js';
import { suggestion } from '../io/suggest.js';
import { readTextFile } from '../io/text-file.js';
import type { Origins, Spec } from './spec.js';
import { specSchema } from './spec-schema.js';

const MAX_SPEC_MEGABYTES = 1;

/** Keys that take a list of names, which may also be written with commas, as for the flag. */
const NAME_LISTS = ['with', 'output', 'paired'];

function plainValues(document: Document, path: string): Record<string, unknown> {
  try {
    const values = document.toJS();
    for (const key of NAME_LISTS) {
      if (typeof values[key] === 'string') values[key] = values[key].split(',').map((name: string) => name.trim());
    }
    return values;
  } catch (error) {
    throw new InputError(`${path}: ${(error as Error).message}`);
  }
}

/** Reads a YAML or JSON spec and checks its shape. */
export function readSpecFile(path: string): { values: Spec; origins: Origins } {
  const lineCounter = new LineCounter();
  const document = parseDocument(readTextFile(path, MAX_SPEC_MEGABYTES), {
    lineCounter,
    prettyErrors: false,
    logLevel: 'silent',
  });
  const placeOf = (offset = 0) => `${path}, line ${lineCounter.linePos(offset).line}`;
  const [syntaxError] = document.errors;
  if (syntaxError) throw new InputError(`${placeOf(syntaxError.pos[0])}: ${syntaxError.message}`);
  if (!isMap(document.contents)) {
    throw new InputError(
      `${path} is not a spec, which has lines such as "sigma: 0.3"; give a table of sets with --sets`,
    );
  }
  const origins = Object.fromEntries(document.contents.items.map(({ key }) => [String(key), placeOf(key?.range?.[0])]));

  const parsed = specSchema.safeParse(plainValues(document, path));
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    if (issue.code === 'unrecognized_keys') {
      const [key] = issue.keys;
      const hint = suggestion(key, Object.keys(specSchema.shape).slice(1));
      throw new InputError(`${origins[key] ?? path}: "${key}" is not a key of a spec; ${hint}`);
    }
    const key = String(issue.path[0]);
    const node = issue.path.length > 1 && document.getIn(issue.path, true);
    const place = isNode(node) ? placeOf(node.range?.[0]) : origins[key];
    throw new InputError(`${place}: ${key}: ${issue.message.replace(/^Invalid \w+: /, '')}`);
  }
  const { $schema: _schema, version: _version, description: _description, ...values } = parsed.data;
  if (values.sets !== undefined && !isAbsolute(values.sets)) values.sets = join(dirname(path), values.sets);
  return { values: values as Spec, origins };
}
