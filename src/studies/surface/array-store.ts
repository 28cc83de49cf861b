// Streams surfaces into their arrays. Each file grows under a partial name, and a position counts the bytes of the sets.
import { existsSync, renameSync, rmSync } from 'node:fs';
import type { Extra, PricedChunk, Status } from '../../engine/types.js';
import { encoder } from '../../io/formats/csv.js';
import { bytesOf } from '../../io/formats/dictionary.js';
import { npyHeader } from '../../io/formats/npy.js';
import { completeMetadata, metadataPath, metadataText } from '../../io/metadata.js';
import { checkpointPath, PartialFile, type Position, partialPath, sizeOf } from '../../io/result-file.js';
import { Drafts } from '../../io/whole-file.js';
import { carriedCells, setCells } from '../../sets/columns.js';
import type { Store, Writer } from '../parts/store.js';
import {
  arrayPaths,
  beside,
  type Cube,
  changedArray,
  checkArrays,
  isOfSets,
  pointArrays,
  publishArrays,
  STATUS_CODES,
  setsPath,
} from './arrays.js';
import type { SurfacePlan } from './plan.js';

/** A file that grows with each chunk. */
interface Part {
  readonly path: string;
  readonly header: Uint8Array;
  sizeAt(position: Position): number;
  bytesOf(chunk: PricedChunk): Uint8Array;
}

function statusCodes(statuses: readonly Status[]): Uint8Array {
  const codes = new Uint8Array(statuses.length);
  for (let row = 0; row < codes.length; row++) if (statuses[row] !== 'ok') codes[row] = STATUS_CODES[statuses[row]];
  return codes;
}

function arrayBytes({ prices }: PricedChunk, name: string): Uint8Array {
  if (name === 'status') return statusCodes(prices.status);
  return bytesOf(
    name === 'p' || name === 'q' || name === 'error' ? prices[name] : (prices.extras[name as Extra] as Float64Array),
  );
}

/** The table of sets comes first. */
function partsOf(out: string, { sets, columns }: SurfacePlan, cube: Cube): Part[] {
  const csv = encoder(columns.filter((column) => isOfSets(column, cube.extras)));
  const spot = columns.findIndex(({ name }) => name === 'spot');
  const table: Part = {
    path: setsPath(out),
    header: csv.header,
    sizeAt: ({ bytes }) => bytes,
    bytesOf(chunk) {
      const cells = setCells(chunk.start, chunk.sets);
      return csv.encode([...cells.toSpliced(spot, 1), ...carriedCells(sets, cells[0] as Float64Array)]);
    },
  };
  const arrays = pointArrays(cube).map(
    ({ name, header, bytesPerPoint }): Part => ({
      path: beside(out, name),
      header,
      sizeAt: ({ rows }) => header.length + rows * bytesPerPoint,
      bytesOf: (chunk) => arrayBytes(chunk, name),
    }),
  );
  return [table, ...arrays];
}

function axisBytes(values: readonly number[]): Uint8Array {
  return Buffer.concat([npyHeader('float64', [values.length]), bytesOf(Float64Array.from(values))]);
}

function openWriter(out: string, plan: SurfacePlan, parts: readonly Part[], from?: Position): Writer {
  const files: PartialFile[] = [];
  let rows = from?.rows ?? 0;
  const writer: Writer = {
    position: () => ({ rows, bytes: files[0].bytes }),
    write(chunk) {
      for (const [i, file] of files.entries()) file.append(parts[i].bytesOf(chunk));
      rows += chunk.prices.p.length;
    },
    sync() {
      for (const file of files) file.sync();
    },
    async finish(description) {
      const sizes = { bytes: files[files.length - 1].bytes, setsBytes: files[0].bytes };
      const metadata = { ...completeMetadata(description, plan.columns, rows), ...sizes, statusCodes: STATUS_CODES };
      const drafts = new Drafts();
      try {
        drafts.add(beside(out, 'time'), axisBytes(plan.request.times));
        drafts.add(beside(out, 'spot'), axisBytes(plan.request.spots));
        drafts.add(metadataPath(out), metadataText(metadata));
        const grown = parts.map(({ path }) => ({ path, draft: partialPath(path) }));
        publishArrays(out, [...drafts, ...grown], files[0].wasSynced);
      } finally {
        drafts.discard();
      }
    },
    discard() {
      for (const path of [checkpointPath(out), ...arrayPaths(out).map(partialPath)]) rmSync(path, { force: true });
    },
    close() {
      for (const file of files) file.close();
    },
  };
  try {
    if (!from) writer.discard();
    for (const [i, part] of parts.entries()) {
      files.push(new PartialFile(part.path, from ? part.sizeAt(from) : 0));
      if (!from) files[i].append(part.header);
    }
    return writer;
  } catch (error) {
    writer.close();
    if (!from) writer.discard();
    throw error;
  }
}

export function arrayStore(out: string, plan: SurfacePlan): Store {
  const { spots, times, with: extras } = plan.request;
  const cube = { sets: plan.to - plan.from, times: times.length, spots: spots.length, extras };
  const parts = partsOf(out, plan, cube);
  /** A run that was killed while it named its files has named some, but not p. */
  const wasNamed = ({ path }: Part, { rows }: Position) =>
    rows === cube.sets * plan.rowsPerSet && !existsSync(out) && !existsSync(partialPath(path)) && existsSync(path);
  return {
    out,
    check: (rules, others) => checkArrays(out, rules, others),
    isIntact: ({ setsBytes }) => !changedArray(out, cube, setsBytes),
    reaches: (position) =>
      parts.every(
        (part) =>
          (sizeOf(wasNamed(part, position) ? part.path : partialPath(part.path)) ?? -1) >= part.sizeAt(position),
      ),
    async open(from) {
      for (const part of parts) if (from && wasNamed(part, from)) renameSync(part.path, partialPath(part.path));
      return openWriter(out, plan, parts, from);
    },
  };
}
