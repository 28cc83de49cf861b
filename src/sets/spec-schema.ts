// The shape of a spec file. sweeps/spec.schema.json is made from this by `node scripts/schema.js`.
import { z } from 'zod';
import { BACKENDS, EXTRAS, FAR_BOUNDARIES, MESHES, NEAR_BOUNDARIES, SCHEMES } from '../engine/types.js';
import { DECIMAL_MARKS } from '../io/numbers.js';
import { PARAMETER_NAMES } from '../model/parameters.js';
import { SAMPLING_METHODS } from '../sampling/sampler.js';
import { DATE_ORDERS } from '../vocabulary/dates.js';
import { PARAMETER_MEANINGS, SPEC_VERSION } from './spec.js';

const item = z.union([z.number(), z.string()]);
const axis = z.union([item, z.array(item)], 'expected a value, a list of values, or a range such as lin:0.1:0.6:32');
const group = z.array(z.enum(PARAMETER_NAMES));
const count = z.int().positive();

export const specSchema = z
  .strictObject({
    $schema: z.string(),
    version: z
      .literal(SPEC_VERSION, `this liqsweep reads version ${SPEC_VERSION} only`)
      .describe('version of the spec format'),
    description: z.string().describe('a note for readers'),
    ...Object.fromEntries(PARAMETER_NAMES.map((name) => [name, axis.describe(PARAMETER_MEANINGS[name])])),
    paired: z
      .union([group, z.array(group)], 'expected a list of parameters, such as [nu01, nu10], or a list of such lists')
      .describe('parameters whose lists advance together'),
    sets: z.string().describe("a table with a set in each row, relative to the spec's folder"),
    sheet: z.string().describe('sheet of the sets file, by name or by number from 1'),
    columns: z
      .record(z.string(), z.string(), 'expected the columns by parameter, such as {sigma: IV}')
      .describe("the sets file's column for each parameter"),
    date: z.string().describe('valuation date, from which expiry dates are counted'),
    dateOrder: z.enum(DATE_ORDERS).describe('how to read 03/04/2026'),
    decimal: z.enum(DECIMAL_MARKS).describe('decimal mark of the sets file'),
    encoding: z.string().describe('encoding of the sets file, if it is not Unicode'),
    samples: count.describe('points to draw from the parameters that are distributions'),
    sampler: z.enum(SAMPLING_METHODS).describe('how to draw them'),
    seed: z.int().nonnegative().describe('seed of the sample'),
    with: z.array(z.enum(EXTRAS)).describe('extra columns'),
    time: axis.describe('for surface: years from now'),
    output: z.array(z.string()).describe('for sensitivity: the columns to analyse'),
    backend: z.enum(BACKENDS),
    tol: z.number().positive().describe("error allowed in p and q, as a share of the payoff's scale"),
    verify: z
      .union([z.int().nonnegative(), z.literal('all')], 'expected a count or all')
      .describe('sets that the reference solves again'),
    threads: count,
    workgroup: count,
    adapter: z.string().describe('the adapter to run on, as liqsweep devices names it'),
    scheme: z.enum(SCHEMES),
    mesh: z.enum(MESHES),
    alpha: z.number().positive(),
    smax: z.number().positive(),
    cells: count,
    steps: count,
    richardson: z.boolean(),
    farBoundary: z.enum(FAR_BOUNDARIES),
    nearBoundary: z.enum(NEAR_BOUNDARIES),
  })
  .partial()
  .meta({ title: 'liqsweep spec' });
