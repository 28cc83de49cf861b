// The columns that could give each parameter, by their names and by `--columns`.
import { InputError } from '../../errors.js';
import { nearestName } from '../../io/suggest.js';
import { PARAMETER_NAMES, type ParameterName } from '../../model/parameters.js';
import { bareName, meaningsOf, type Role } from '../../vocabulary/names.js';
import { isRatio, PARAMETER_ROLES } from '../../vocabulary/parameters.js';
import type { Candidate } from './candidate.js';
import type { BookColumn, Header } from './header.js';

/** What a column can give: a parameter, or the valuation date. */
export type Target = ParameterName | 'date';

/** Kinds of column that give a parameter in a form of their own. */
const OTHER_FORMS: Partial<Record<Target, readonly Role[]>> = {
  payoff: ['isCall', 'isPut'],
  rate: ['domestic'],
  exercise: ['isAmerican', 'isEuropean'],
  side: ['isLong', 'isShort'],
  date: ['date'],
};
/** Kinds of column that are named for something else, but whose cells may show that they give it too. */
const BORROWED: Partial<Record<Target, readonly Role[]>> = {
  payoff: ['contract'],
  strike: ['contract'],
  maturity: ['contract'],
  side: ['type'],
  exercise: ['type'],
  exdiv: ['dividend'],
};
/** Names that tables use for other things as well. */
const VAGUE =
  /^(?:size|units|pos|position|time|exp|mat|horizon|yield|q|dy|class|flag|kind|option|side|action|style|bs|ls|base|interest|ir|sig|x|v|stock|asset|share|equity|holdings?|weeks|long|short)$/;

const ownRoles = (target: Target) => [
  ...(target === 'date' ? [] : PARAMETER_ROLES[target]),
  ...(OTHER_FORMS[target] ?? []),
];
const TARGETS: readonly Target[] = [...PARAMETER_NAMES, 'date'];

type Choice = Omit<Candidate, 'name'>;
/** What `--columns` says: each target's column, or undefined where the table is to give none. */
export type Choices = ReadonlyMap<Target, Choice | undefined>;

function targetOf(key: string): { target: Target; role: Role; divisor: number } {
  const meanings = meaningsOf(key);
  const exact = TARGETS.find((target) => target === key.toLowerCase());
  for (const target of exact ? [exact] : TARGETS) {
    for (const role of ownRoles(target)) {
      const meaning = meanings.find((found) => found.role === role);
      if (meaning) return { target, role, divisor: meaning.divisor };
    }
  }
  throw new InputError(
    `--columns knows no "${key}"; use a parameter's name, or one of years, days, weeks, months, expiry, date and is_call`,
  );
}

export function readChoices(file: string, { columns }: Header, pairs: Readonly<Record<string, string>>): Choices {
  const named = (name: string) =>
    columns.find((column) => column.name === name) ??
    columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
  const choices = new Map<Target, Choice | undefined>();
  for (const [key, own] of Object.entries(pairs)) {
    const { target, role, divisor } = targetOf(key);
    if (choices.has(target)) throw new InputError(`--columns gives ${target} twice`);
    const inPercent = isRatio(target) && own.endsWith('%') ? named(own.slice(0, -1).trim()) : undefined;
    const column = own === '' ? undefined : (inPercent ?? named(own));
    if (!column && own !== '') {
      const names = columns.map(({ name }) => name).filter(Boolean);
      const nearest = nearestName(own, names);
      const hint = named(key)
        ? `the parameter comes first, as in ${own}=${key}`
        : nearest
          ? `did you mean ${nearest}?`
          : `it has ${names.slice(0, 30).join(', ')}`;
      throw new InputError(`--columns names "${own}", which is not a column of ${file}; ${hint}`);
    }
    choices.set(target, column && { column, role, divisor: inPercent ? 100 : divisor, standing: 'chosen' });
  }
  return choices;
}

function standingOf(target: Target, column: BookColumn, role: Role): Candidate['standing'] {
  if (column.exact === target) return 'exact';
  return VAGUE.test(bareName(column.name)) || BORROWED[target]?.includes(role) ? 'vague' : 'usual';
}

/** The columns that could give the target, best first. `first` are the roles to try before the others. */
export function candidatesFor(
  target: Target,
  { columns }: Header,
  choices: Choices,
  first: readonly Role[] = [],
): Choice[] {
  if (choices.has(target)) return [choices.get(target) ?? []].flat();
  const taken = [...choices.values()].map((choice) => choice?.column);
  const roles = new Set([...first, ...ownRoles(target), ...(BORROWED[target] ?? [])]);
  const found = [...roles].flatMap((role) =>
    columns
      .flatMap((column) =>
        column.meanings.filter((meaning) => meaning.role === role).map((meaning) => ({ column, ...meaning })),
      )
      .filter(({ column }) => !taken.includes(column) || BORROWED[target]?.includes(role))
      .sort((a, b) => a.rank - b.rank || 0)
      .map(({ column, divisor }): Choice => ({ column, role, divisor, standing: standingOf(target, column, role) })),
  );
  const order = ['exact', 'usual', 'vague'];
  return found.sort((a, b) => order.indexOf(a.standing) - order.indexOf(b.standing));
}
