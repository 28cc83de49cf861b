// What a result's columns say about it.
import { EXTRAS } from '../engine/types.js';
import { InputError } from '../errors.js';
import type { ResultMetadata } from '../io/metadata.js';
import type { Column } from '../io/table.js';
import { isNumericParameter, PARAMETER_NAMES } from '../model/parameters.js';
import type { Field, ReportKind } from './data.js';
import { shorten } from './labels.js';

const words = (text: string) => text.split(' ');

interface Layout {
  readonly kind: ReportKind;
  /** The columns that it cannot be drawn without. */
  readonly needs: readonly string[];
  /** The columns of numbers that the command computed. */
  readonly values: readonly string[];
  readonly texts: readonly string[];
}

const PRICES = { values: ['p', 'q', 'error', ...EXTRAS], texts: words('payoff side exercise exdiv status') };
const INDICES = {
  values: words('S1 S1_conf ST ST_conf S2 S2_conf mu mu_star mu_star_conf sigma samples failed'),
  texts: words('output parameter enough_samples status'),
};

/** The first that fits is taken. */
const LAYOUTS: readonly Layout[] = [
  { kind: 'surface', needs: words('p q index spot time'), ...PRICES },
  { kind: 'sweep', needs: words('p q'), ...PRICES },
  {
    kind: 'calibration',
    needs: words('strike maturity sigma gamma bid ask model_bid model_ask'),
    values: words('sigma gamma model_bid model_ask error residual_bid residual_ask'),
    texts: words('payoff status expiry date underlying contract'),
  },
  { kind: 'sensitivity', needs: words('output parameter S1 ST'), ...INDICES },
  { kind: 'sensitivity', needs: words('output parameter mu_star sigma'), ...INDICES },
  {
    kind: 'convergence',
    needs: words('output node_steps value difference'),
    values: words('value difference ratio order published deviation'),
    texts: words('scheme output reproduced status'),
  },
  { kind: 'landscape', needs: ['loss'], values: ['loss'], texts: [] },
];

const OWN_NAMES = new Map(
  [...PARAMETER_NAMES, ...LAYOUTS.flatMap(({ needs, values, texts }) => [...needs, ...values, ...texts])].map(
    (name) => [name.toLowerCase(), name],
  ),
);

/** The name of one of our own columns, whatever case it was given. */
export function ownName(cell: string): string | undefined {
  return OWN_NAMES.get(cell.toLowerCase());
}

/** The layout that a header fits, if any. */
export function findLayout(names: readonly string[], metadata?: ResultMetadata): Layout | undefined {
  // A sweep may carry through a column that is called `time`, but only after its prices.
  const timed = metadata?.kind === 'surface' || names.indexOf('time') < names.indexOf('p');
  return LAYOUTS.find(
    ({ kind, needs }) => needs.every((name) => names.includes(name)) && (kind !== 'surface' || timed),
  );
}

export function notAResult(path: string, names: readonly string[]): InputError {
  const found = shorten(names.join(', '), 200);
  return new InputError(
    `${path} is not a result of sweep, surface, calibrate, sensitivity or converge: its columns are ${found}`,
  );
}

/** Whether a column of this name holds numbers in every result of the layout. */
export function holdsNumbers({ needs, values, texts }: Layout, name: string): boolean {
  return isNumericParameter(name) || values.includes(name) || (needs.includes(name) && !texts.includes(name));
}

export function roleOf({ values }: Layout, { name, type }: Column): Field['role'] {
  return name === 'status' || (type !== 'text' && values.includes(name)) ? 'value' : 'input';
}
