// Surfaces as .npy arrays. NAME.npy holds p; the other columns, the axes and the sets lie beside it.
import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { GREEKS, type PricedChunk, type Status } from '../../engine/types.js';
import { encoder } from '../../io/formats/csv.js';
import { npyHeader } from '../../io/formats/npy.js';
import { lockResult } from '../../io/lock.js';
import { type Description, METADATA_FORMAT, metadataPath } from '../../io/metadata.js';
import { partialPath } from '../../io/result-file.js';
import { packageVersion } from '../../package.js';
import { carriedCells, carriedColumns, SET_COLUMNS, setCells } from '../../sets/columns.js';
import type { SurfacePlan } from './plan.js';

const STATUS_CODES: Record<Status, number> = {
  ok: 0,
  inaccurate: 1,
  unstable: 2,
  'off-mesh': 3,
  mismatch: 4,
  unsupported: 5,
};

/** A file of the result: its first bytes, and what each chunk adds. */
interface Part {
  readonly path: string;
  readonly start: Uint8Array;
  more?(chunk: PricedChunk): Uint8Array | Float64Array;
}

export function isArrayPath(out?: string): out is string {
  return /\.npy$/i.test(out ?? '');
}

function beside(out: string, name: string, ending = 'npy'): string {
  return name === 'p' ? out : out.replace(/npy$/i, `${name}.${ending}`);
}

/** Every name that belongs to the result, whichever Greeks it has. */
export function arrayPaths(out: string): string[] {
  const arrays = ['p', 'q', 'error', 'status', 'spot', 'time', ...GREEKS].map((name) => beside(out, name));
  return [...arrays, beside(out, 'sets', 'csv'), metadataPath(out)];
}

function setsPart(out: string, { sets, columns }: SurfacePlan): Part {
  const spot = SET_COLUMNS.findIndex(({ name }) => name === 'spot');
  const carried = columns.slice(columns.length - carriedColumns(sets, []).length);
  const csv = encoder([...SET_COLUMNS.toSpliced(spot, 1), ...carried]);
  return {
    path: beside(out, 'sets', 'csv'),
    start: csv.header,
    more(chunk) {
      const cells = setCells(chunk.start, chunk.sets);
      return csv.encode([...cells.toSpliced(spot, 1), ...carriedCells(sets, cells[0] as Float64Array)]);
    },
  };
}

/** p comes last, since its name marks the result as complete. */
function partsOf(out: string, plan: SurfacePlan): Part[] {
  const { spots, times, with: greeks } = plan.request;
  const shape = [plan.sets.count, times.length, spots.length];
  const axis = (name: string, values: number[]): Part => ({
    path: beside(out, name),
    start: Buffer.concat([npyHeader('float64', [values.length]), Buffer.from(Float64Array.from(values).buffer)]),
  });
  const array = (name: string, more: Part['more']): Part => ({
    path: beside(out, name),
    start: npyHeader(name === 'status' ? 'uint8' : 'float64', shape),
    more,
  });
  return [
    setsPart(out, plan),
    axis('time', times),
    axis('spot', spots),
    array('status', ({ prices }) => new Uint8Array(prices.status.map((status) => STATUS_CODES[status]))),
    ...greeks.map((name) => array(name, ({ prices }) => prices.extras[name] as Float64Array)),
    ...(['error', 'q', 'p'] as const).map((name) => array(name, ({ prices }) => prices[name])),
  ];
}

/** Streams the arrays to disk. They take their names, and replace an earlier result, only when all are complete. */
export async function writeArrays(
  out: string,
  plan: SurfacePlan,
  chunks: AsyncIterable<PricedChunk>,
  describe: () => Description,
): Promise<void> {
  const parts = partsOf(out, plan);
  const unlock = lockResult(out);
  try {
    for (const { path, start } of parts) writeFileSync(partialPath(path), start);
    for await (const chunk of chunks) {
      for (const { path, more } of parts) if (more) appendFileSync(partialPath(path), more(chunk) as Uint8Array);
    }
    for (const path of arrayPaths(out)) rmSync(path, { force: true });
    const metadata = { format: METADATA_FORMAT, liqsweep: packageVersion(), ...describe(), statusCodes: STATUS_CODES };
    writeFileSync(metadataPath(out), `${JSON.stringify(metadata, null, 2)}\n`);
    for (const { path } of parts) renameSync(partialPath(path), path);
  } finally {
    for (const { path } of parts) rmSync(partialPath(path), { force: true });
    unlock();
  }
}
