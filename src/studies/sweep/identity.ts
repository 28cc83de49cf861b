// Rows may be joined, by a resume or a merge, only if they come from the same work.
import type { ResultMetadata } from '../../io/metadata.js';

export type Identity = Pick<ResultMetadata, 'liqsweep' | 'kind' | 'spec' | 'shard'>;

const LONGEST_VALUE = 60;

function show(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'not given');
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

function settings({ liqsweep, kind, spec, shard }: Identity): Record<string, unknown> {
  return {
    'the version of liqsweep': liqsweep,
    'the kind of result': kind,
    ...spec,
    shard: shard && `${shard.index}/${shard.count}`,
  };
}

/** Names the first way in which `found` is other work than `wanted`, if there is one. */
export function difference(found: Identity, wanted: Identity): string | undefined {
  const [a, b] = [settings(found), settings(wanted)];
  const key = Object.keys({ ...a, ...b }).find((name) => JSON.stringify(a[name]) !== JSON.stringify(b[name]));
  if (key === 'setsDigest') return `the content of ${b.sets} differs`;
  return key && `${key} is ${show(a[key])}, not ${show(b[key])}`;
}
