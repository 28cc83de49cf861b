// Surfaces as .npy arrays. NAME.npy holds p; the other columns, the axes and the sets lie beside it.
import { rmSync } from 'node:fs';
import type { Status } from '../../engine/types.js';
import { npyHeader } from '../../io/formats/npy.js';
import { metadataPath, type ResultMetadata } from '../../io/metadata.js';
import { checkOutputs, type OverwriteRules } from '../../io/paths.js';
import { checkpointPath, partialPath, sizeOf } from '../../io/result-file.js';
import type { Column } from '../../io/table.js';
import { type Draft, publish } from '../../io/whole-file.js';
import { checkNotBegun } from '../../io/write-result.js';
import { SURFACE_EXTRAS } from './grid.js';

export const STATUS_CODES: Readonly<Record<Status, number>> = {
  ok: 0,
  inaccurate: 1,
  unstable: 2,
  'off-mesh': 3,
  mismatch: 4,
  unsupported: 5,
};

export const AXES = ['time', 'spot'] as const;

/** The sizes of the arrays, and the extra columns among them. */
export interface Cube {
  readonly sets: number;
  readonly times: number;
  readonly spots: number;
  readonly extras: readonly string[];
}

export function isArrayPath(out?: string): boolean {
  return /\.npy$/i.test(out ?? '');
}

export function beside(out: string, name: string, ending = 'npy'): string {
  return name === 'p' ? out : out.replace(/npy$/i, `${name}.${ending}`);
}

export const setsPath = (out: string) => beside(out, 'sets', 'csv');

/** The arrays that have a value at each point. p comes last, since its name marks the result as complete. */
export function pointArrays({ sets, times, spots, extras }: Cube) {
  return ['status', ...extras, 'error', 'q', 'p'].map((name) => ({
    name,
    header: npyHeader(name === 'status' ? 'uint8' : 'float64', [sets, times, spots]),
    bytesPerPoint: name === 'status' ? 1 : 8,
  }));
}

/** Every name that belongs to the result, whichever extras it has. */
export function arrayPaths(out: string): string[] {
  const arrays = ['p', 'q', 'error', 'status', ...AXES, ...SURFACE_EXTRAS].map((name) => beside(out, name));
  return [...arrays, setsPath(out), metadataPath(out)];
}

/** Whether a column of the long table belongs in the table of sets. */
export function isOfSets({ name }: Column, extras: readonly string[]): boolean {
  return ![...AXES, 'p', 'q', 'error', 'status', ...extras].includes(name);
}

/** The points of one surface. */
export function gridSize({ axes }: ResultMetadata): Pick<Cube, 'times' | 'spots'> {
  const [times, spots] = AXES.map((name) => axes.findLast((axis) => axis.name === name)?.count ?? 1);
  return { times, spots };
}

export function cubeOf(metadata: ResultMetadata): Cube {
  const { times, spots } = gridSize(metadata);
  return { sets: metadata.rows / (times * spots), times, spots, extras: metadata.spec.with as string[] };
}

/** The first file of a finished result that is missing or has another size than was written. */
export function changedArray(out: string, cube: Cube, setsBytes = sizeOf(setsPath(out))): string | undefined {
  const points = cube.sets * cube.times * cube.spots;
  const sizes = new Map([
    ...pointArrays(cube).map(
      (each) => [beside(out, each.name), each.header.length + points * each.bytesPerPoint] as const,
    ),
    ...[cube.times, cube.spots].map(
      (count, i) => [beside(out, AXES[i]), npyHeader('float64', [count]).length + 8 * count] as const,
    ),
    [setsPath(out), setsBytes ?? -1],
  ]);
  return [...sizes.keys()].find((path) => sizeOf(path) !== sizes.get(path));
}

/** Throws an InputError unless the arrays, and the command's `others` files, can be written. */
export function checkArrays(out: string, rules: OverwriteRules, others: readonly (string | undefined)[]): void {
  checkOutputs([...arrayPaths(out), ...others], rules);
  checkOutputs([...arrayPaths(out).map(partialPath), checkpointPath(out), ...others], { ...rules, force: true });
  checkNotBegun(out, rules);
}

/** Replaces any earlier result by the drafts, the last of which is p. While p is absent, the result is unfinished. */
export function publishArrays(out: string, drafts: readonly Draft[], isDurable: boolean): void {
  publish(drafts, isDurable, () => {
    for (const path of arrayPaths(out)) rmSync(path, { force: true });
  });
  for (const path of [...arrayPaths(out).map(partialPath), checkpointPath(out)]) rmSync(path, { force: true });
}
