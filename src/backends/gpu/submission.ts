// Lays batches out, end to end, in the buffers that one round trip to the device uses.
import { OUTCOME_SIZE, STEP, STEP_SIZE } from '../../numerics/layout.js';
import { type Batch, type BatchResult, batchWork, samplesPerSystem } from '../backend.js';
import { PASS } from './shader.js';
import { PASS_STEPS, type Shape } from './shape.js';

/** The bytes of a `Pass` that a shader sees. */
export const PASS_BYTES = 4 * (PASS.length + PASS_STEPS * STEP_SIZE);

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

/** How marches are cut into dispatches. */
export interface Pacing {
  /** The most node-steps in one submit, where the march can be split. Watchdogs allow a submit about a second. */
  readonly submitWork: number;
  /** The multiple of bytes at which a `Pass` may begin. */
  readonly alignment: number;
}

/** The steps of each dispatch. */
function strideOf(batch: Batch, shape: Shape, { submitWork }: Pacing): number {
  const affordable = Math.ceil((batch.steps * submitWork) / batchWork(batch));
  return shape.split ? Math.min(affordable, shape.passSteps) : batch.steps;
}

function passBytesOf(batch: Batch, steps: number, { alignment }: Pacing): number {
  return Math.ceil((4 * (PASS.length + (batch.obstacles ? 0 : steps * STEP_SIZE))) / alignment) * alignment;
}

/** The bytes that a batch needs to keep its state between dispatches. */
function savedBytesOf(batch: Batch, shape: Shape): number {
  return ELEMENT.saved * batch.count * shape.invocations * shape.nodes;
}

/** The most bytes that a batch adds to any one buffer. */
export function bytesOf(batch: Batch, shape: Shape, pacing: Pacing): number {
  const stride = strideOf(batch, shape, pacing);
  const whole = Math.ceil(batch.steps / stride) - 1;
  return Math.max(
    Object.values(tablesOf(batch)).reduce((sum, table) => sum + table.byteLength, 0),
    4 * batch.count * (samplesPerSystem(batch) + OUTCOME_SIZE),
    stride < batch.steps ? savedBytesOf(batch, shape) : 0,
    whole * passBytesOf(batch, stride, pacing) + passBytesOf(batch, batch.steps - whole * stride, pacing),
  );
}

export function workgroupsOf({ count }: Batch, shape: Shape): number {
  return shape.cooperative ? count : Math.ceil(count / shape.invocations);
}

export class Submission {
  /** The bytes needed of each buffer. */
  readonly sizes: Sizes = { tables: 0, results: 0, saved: ELEMENT.saved, passes: 0 };
  readonly uploads: { readonly at: number; readonly table: Batch['systems'] }[] = [];
  private readonly dispatches: Dispatch[] = [];
  private readonly passes: { at: number; words: number[]; rows: Float32Array }[] = [];
  private readonly outputs: { batch: Batch; outcomes: number; samples: number }[] = [];

  constructor(private readonly pacing: Pacing) {}

  add(batch: Batch, shape: Shape): void {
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
    const stride = strideOf(batch, shape, this.pacing);
    if (stride < steps) words.saved = reserve('saved', savedBytesOf(batch, shape));

    const grid = Float32Array.from(batch.obstacles ? [] : batch.grid);
    for (const stop of batch.obstacles ? [] : stops) grid[(stop - 1) * STEP_SIZE + STEP.tau] *= -1;
    for (let start = 0, slice = 0; start < steps; start += stride) {
      const end = Math.min(start + stride, steps);
      while (stops[slice] <= start) slice++;
      Object.assign(words, { start, end, slice });
      const rows = grid.subarray(start * STEP_SIZE, end * STEP_SIZE);
      const at = this.sizes.passes;
      this.sizes.passes += passBytesOf(batch, end - start, this.pacing);
      this.passes.push({ at, words: PASS.map((word) => words[word] ?? 0), rows });
      const workgroups = workgroupsOf(batch, shape);
      this.dispatches.push({ batch: this.outputs.length, workgroups, pass: at, work: count * nodes * (end - start) });
    }
    this.outputs.push({ batch, outcomes: words.outcomes, samples: words.samples });
  }

  /** The dispatches, in runs that each make one submit. */
  submits(): Dispatch[][] {
    const runs: Dispatch[][] = [];
    let work = Number.POSITIVE_INFINITY;
    for (const dispatch of this.dispatches) {
      work += dispatch.work;
      if (work > this.pacing.submitWork) {
        runs.push([]);
        work = dispatch.work;
      }
      runs[runs.length - 1].push(dispatch);
    }
    return runs;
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
