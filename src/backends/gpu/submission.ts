// Lays batches out, end to end, in the buffers that one round trip to the device uses.
import { OUTCOME_SIZE, STEP, STEP_SIZE } from '../../numerics/layout.js';
import { type Batch, type BatchResult, batchWork, samplesPerSystem } from '../backend.js';
import { PASS } from './shader.js';
import { PASS_STEPS, type Shape } from './shape.js';

/** The bytes of a `Pass` that a shader sees, and the multiple of bytes at which one may begin. */
export const PASS_BYTES = 4 * (PASS.length + PASS_STEPS * STEP_SIZE);
const PASS_ALIGNMENT = 256;

/** The bytes of an element of each storage buffer. */
const ELEMENT = { tables: 16, results: 8, saved: 16 };

export type Sizes = Record<keyof typeof ELEMENT | 'passes', number>;

export interface Dispatch {
  /** Its batch's number. */
  readonly batch: number;
  readonly workgroups: number;
  /** The byte at which its `Pass` begins. */
  readonly pass: number;
  readonly work: number;
}

function tablesOf({ systems, meshes, grid, obstacles }: Batch) {
  return obstacles ? { systems, meshes, grid, obstacles } : { systems, meshes };
}

/** The bytes that a batch takes up in the fullest of the storage buffers, about. */
export function bytesOf(batch: Batch): number {
  const tables = Object.values(tablesOf(batch)).reduce((sum, table) => sum + table.byteLength, 0);
  return Math.max(tables, 4 * batch.count * (samplesPerSystem(batch) + OUTCOME_SIZE));
}

/** The bytes that a batch needs to keep its state between dispatches. */
export function savedBytesOf(batch: Batch, shape: Shape): number {
  return shape.split ? ELEMENT.saved * batch.count * shape.invocations * shape.nodes : 0;
}

export class Submission {
  /** The bytes needed of each buffer. */
  readonly sizes: Sizes = { tables: 0, results: 0, saved: ELEMENT.saved, passes: 0 };
  readonly uploads: { readonly at: number; readonly table: Batch['systems'] }[] = [];
  readonly dispatches: Dispatch[] = [];
  private readonly passes: { at: number; words: number[]; rows: Float32Array }[] = [];
  private readonly outputs: { batch: Batch; outcomes: number; samples: number }[] = [];

  /** @param submitWork the most node-steps in one dispatch, where the march can be split */
  add(batch: Batch, shape: Shape, submitWork: number): void {
    const { count, nodes, steps, width, stops } = batch;
    const reserve = (buffer: keyof typeof ELEMENT, bytes: number): number => {
      this.sizes[buffer] += bytes;
      return (this.sizes[buffer] - bytes) / ELEMENT[buffer];
    };
    const words: Record<string, number> = { count, nodes, steps, width, slices: stops.length };
    for (const [name, table] of Object.entries(tablesOf(batch))) {
      this.uploads.push({ at: this.sizes.tables, table });
      words[name] = reserve('tables', table.byteLength);
    }
    words.outcomes = reserve('results', 4 * count * OUTCOME_SIZE);
    words.samples = reserve('results', 4 * count * samplesPerSystem(batch));
    const affordable = Math.ceil((steps * submitWork) / batchWork(batch));
    const stride = shape.split ? Math.min(affordable, shape.passSteps) : steps;
    if (stride < steps) words.saved = reserve('saved', savedBytesOf(batch, shape));

    const grid = Float32Array.from(batch.obstacles ? [] : batch.grid);
    for (const stop of batch.obstacles ? [] : stops) grid[(stop - 1) * STEP_SIZE + STEP.tau] *= -1;
    for (let start = 0, slice = 0; start < steps; start += stride) {
      const end = Math.min(start + stride, steps);
      while (stops[slice] <= start) slice++;
      Object.assign(words, { start, end, slice });
      const rows = grid.subarray(start * STEP_SIZE, end * STEP_SIZE);
      const at = this.sizes.passes;
      this.sizes.passes += Math.ceil((4 * (PASS.length + rows.length)) / PASS_ALIGNMENT) * PASS_ALIGNMENT;
      this.passes.push({ at, words: PASS.map((word) => words[word] ?? 0), rows });
      const workgroups = shape.cooperative ? count : Math.ceil(count / shape.invocations);
      this.dispatches.push({ batch: this.outputs.length, workgroups, pass: at, work: count * nodes * (end - start) });
    }
    this.outputs.push({ batch, outcomes: words.outcomes, samples: words.samples });
  }

  /** The content of the uniform buffer. */
  passBytes(): ArrayBuffer {
    const bytes = new ArrayBuffer(this.sizes.passes);
    for (const { at, words, rows } of this.passes) {
      new Uint32Array(bytes, at).set(words);
      new Float32Array(bytes, at + 4 * PASS.length).set(rows);
    }
    return bytes;
  }

  /** Copies each batch's results out of the buffer that was read back. */
  results(bytes: ArrayBuffer): BatchResult[] {
    const copy = (element: number, floats: number) =>
      new Float32Array(bytes, element * ELEMENT.results, floats).slice();
    return this.outputs.map(({ batch, outcomes, samples }) => ({
      outcomes: copy(outcomes, batch.count * OUTCOME_SIZE),
      samples: copy(samples, batch.count * samplesPerSystem(batch)),
    }));
  }
}
