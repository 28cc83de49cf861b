// Rows may be joined, by a resume or a merge, only if they come from the same work.
import type { ResultMetadata } from '../../io/metadata.js';
import type { RunSummary } from '../../io/summary.js';

export type Identity = Pick<ResultMetadata, 'liqsweep' | 'versions' | 'kind' | 'spec' | 'shard' | 'columns'>;

const LONGEST_VALUE = 60;
const READ_ANEW =
  'version 0.1.0 did not read columns such as vol, type or exercise, so its rows may price other contracts than the table means; to keep them, set each such parameter aside, as in --columns payoff=';

function show(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'not given');
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

function settings({ kind, spec, shard, columns }: Identity): Record<string, unknown> {
  return {
    'the kind of result': kind,
    ...spec,
    shard: shard && `${shard.index}/${shard.count}`,
    ...Object.fromEntries(columns.map(({ name, type }, i) => [`column ${i + 1}`, `${name} (${type})`])),
  };
}

/** Names the first way in which `found` is other work than `wanted`, if there is one. The version is none. */
export function difference(found: Identity, wanted: Identity): string | undefined {
  const [a, b] = [settings(found), settings(wanted)];
  const key = Object.keys({ ...a, ...b }).find((name) => JSON.stringify(a[name]) !== JSON.stringify(b[name]));
  if (key === undefined) return undefined;
  const values = b[key] === undefined ? `${show(a[key])} in only one of them` : `${show(a[key])}, not ${show(b[key])}`;
  const change = key === 'setsDigest' ? `the content of ${b.sets} differs` : `${key} is ${values}`;
  const isReadAnew = a.setsDigest !== b.setsDigest && (found.liqsweep === '0.1.0') !== (wanted.liqsweep === '0.1.0');
  return isReadAnew && a.sets && b.sets ? `${change} (${READ_ANEW})` : change;
}

/** The versions of liqsweep that solved the rows of these parts, oldest first. */
export function versionsOf(parts: readonly Pick<Identity, 'liqsweep' | 'versions'>[]): string[] {
  const versions = [...new Set(parts.flatMap(({ liqsweep, versions = [liqsweep] }) => versions))];
  return versions.length < 2 ? versions : versions.sort(new Intl.Collator('en', { numeric: true }).compare);
}

const ALIKE = 'a row that is ok is within its tolerance, but its last digits may differ from those of one run';

/** What to say of a result whose rows come from other versions than the `current` one, or from several adapters. */
export function mixtures(versions: readonly string[], current: string, runs: readonly RunSummary[]): string[] {
  // The number of threads changes no digit.
  const named = runs.flatMap(({ adapter, adapters = adapter.split(' + ') }) => adapters);
  const adapters = new Map(
    named.filter((name) => name !== 'unknown').map((name) => [name.replace(/ on \d+ threads?$/, ''), name]),
  );
  const list = versions.length > 1 ? `versions ${versions.join(' and ')}` : `version ${versions[0]}`;
  return [
    ...(versions.some((version) => version !== current)
      ? [`the rows come from ${list} of liqsweep, and this is ${current}; ${ALIKE}`]
      : []),
    ...(adapters.size > 1
      ? [`the rows come from different adapters: ${[...adapters.values()].join('; ')}; ${ALIKE}`]
      : []),
  ];
}
