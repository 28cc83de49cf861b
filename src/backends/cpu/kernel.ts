import { KERNELS } from '../../generated/kernels.js';
import { OUTCOME_SIZE } from '../../numerics/layout.js';
import { type Batch, type BatchResult, samplesPerSystem } from '../backend.js';

/** The exports of wasm/kernel.ts. Pointers are byte offsets into `memory`. */
interface Kernel {
  readonly memory: WebAssembly.Memory;
  freeMemory(): number;
  scratchSize(nodes: number): number;
  solve(...sizesThenPointers: number[]): void;
}

const PAGE = 65536;
const loaded: Partial<Record<keyof typeof KERNELS, Kernel>> = {};

function load(name: keyof typeof KERNELS): Kernel {
  const text = atob(KERNELS[name]);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as Kernel;
}

/** Solves a `bdf2` batch in the precision of its tables: four systems to a vector in f32, two in f64. */
export function solveSimd(batch: Batch): BatchResult {
  const { count, nodes, steps, stops, width } = batch;
  const bytes = batch.systems.BYTES_PER_ELEMENT;
  const name = `${batch.obstacles ? 'american' : 'european'}${bytes === 8 ? 64 : 32}` as const;
  loaded[name] ??= load(name);
  const kernel = loaded[name];
  let end = kernel.freeMemory();
  const reserve = (size: number): number => {
    const start = Math.ceil(end / 64) * 64;
    end = start + size;
    return start;
  };
  const scratch = reserve(kernel.scratchSize(nodes));
  const inputs = [batch.systems, batch.meshes, batch.grid, batch.obstacles ?? stops, stops];
  const pointers = inputs.map((input) => reserve(input.byteLength));
  const sizes = [count * samplesPerSystem(batch), count * OUTCOME_SIZE];
  const outputs = sizes.map((size) => reserve(bytes * size));
  const missing = end - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE));

  const { buffer } = kernel.memory;
  inputs.forEach((input, k) => {
    new Uint8Array(buffer, pointers[k]).set(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  });
  const newton = Number(batch.method === 'bdf2-newton');
  const [systems, meshes, grid, obstacles, stopsAt] = pointers;
  const [samplesAt, outcomesAt] = outputs;
  // A call for each vector lets the runtime swap in optimised code between them.
  for (let first = 0, lanes = 16 / bytes; first < count; first += lanes) {
    const used = Math.min(count - first, lanes);
    // biome-ignore format: an argument a line would hide their three kinds
    kernel.solve(
      newton, first, used, nodes, steps, stops.length, width,
      systems, meshes, grid, obstacles, stopsAt,
      samplesAt, outcomesAt, scratch,
    );
  }
  const Table = bytes === 8 ? Float64Array : Float32Array;
  const [samples, outcomes] = outputs.map((at, k) => new Table(buffer, at, sizes[k]).slice());
  return { samples, outcomes };
}
