import { OUTCOME_SIZE } from '../../numerics/layout.js';
import { type Batch, type BatchResult, samplesPerSystem } from '../backend.js';
import { Arena, type Exports, instantiate, type ModuleName } from '../webassembly.js';

/** The exports of wasm/kernel.ts. */
interface Kernel extends Exports {
  scratchSize(nodes: number): number;
  solve(...sizesThenPointers: number[]): void;
}

const loaded: Partial<Record<ModuleName, Kernel>> = {};

/** Solves a `bdf2` batch in the precision of its tables: four systems to a vector in f32, two in f64. */
export function solveSimd(batch: Batch): BatchResult {
  const { count, nodes, steps, stops, width, obstacles } = batch;
  const bytes = batch.systems.BYTES_PER_ELEMENT;
  const name = `${obstacles ? 'american' : 'european'}${bytes === 8 ? 64 : 32}` as const;
  loaded[name] ??= instantiate<Kernel>(name);
  const kernel = loaded[name];
  const arena = new Arena(kernel);
  const size = count * samplesPerSystem(batch);
  const samples = arena.reserve(bytes * size);
  const outcomes = arena.reserve(bytes * count * OUTCOME_SIZE);
  // biome-ignore format: an argument a line would hide their three kinds
  kernel.solve(
    Number(batch.method === 'bdf2-newton'), count, nodes, steps, stops.length, width,
    arena.copy(batch.systems), arena.copy(batch.meshes), arena.copy(batch.grid), obstacles ? arena.copy(obstacles) : 0, arena.copy(stops),
    samples, outcomes, arena.reserve(kernel.scratchSize(nodes)),
  );
  const Table = bytes === 8 ? Float64Array : Float32Array;
  const { buffer } = kernel.memory;
  return {
    samples: new Table(buffer, samples, size).slice(),
    outcomes: new Table(buffer, outcomes, count * OUTCOME_SIZE).slice(),
  };
}
