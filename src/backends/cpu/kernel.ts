import { readFileSync } from 'node:fs';
import { packageFile } from '../../package.js';
import { type Batch, type BatchResult, valuesPerSystem } from '../backend.js';

export const LANES = 4;

/** The exports of wasm/kernel.ts. Pointers are byte offsets into `memory`. */
interface Kernel {
  readonly memory: WebAssembly.Memory;
  freeMemory(): number;
  scratchSize(nodes: number): number;
  solve(...sizesThenPointers: number[]): void;
}

let kernel: Kernel | undefined;

function loadKernel(): Kernel {
  const module = new WebAssembly.Module(readFileSync(packageFile('dist/kernel.wasm')));
  return new WebAssembly.Instance(module).exports as unknown as Kernel;
}

/** Solves a `bdf2` batch in f32, four systems to a vector. */
export function solveSimd(batch: Batch): BatchResult {
  kernel ??= loadKernel();
  const { count, nodes, schedule, width } = batch;
  let end = kernel.freeMemory();
  const reserve = (bytes: number): number => {
    const start = Math.ceil(end / 64) * 64;
    end = start + bytes;
    return start;
  };
  const inputs = [schedule.table, schedule.stops, batch.meshes, batch.systems];
  const pointers = inputs.map((input) => reserve(4 * input.length));
  const valueCount = count * valuesPerSystem(batch);
  const values = reserve(4 * valueCount);
  const sound = reserve(count);
  const scratch = reserve(kernel.scratchSize(nodes));
  const missing = end - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / 65536));

  const { buffer } = kernel.memory;
  for (const [k, input] of inputs.entries()) new Float32Array(buffer, pointers[k]).set(input);
  const newton = Number(batch.method === 'bdf2-newton');
  kernel.solve(newton, count, nodes, schedule.steps, schedule.stops.length, width, ...pointers, values, sound, scratch);
  return {
    values: new Float32Array(buffer, values, valueCount).slice(),
    sound: new Uint8Array(buffer, sound, count).slice(),
    stiffness: new Float32Array(count),
  };
}
