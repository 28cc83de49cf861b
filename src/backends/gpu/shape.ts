import { type Batch, isPaperMethod, MAX_ITERATIONS } from '../backend.js';
import type { FoundAdapter } from './adapter.js';

/** A workgroup: how many invocations it has, how many nodes each keeps in registers, and whether they share a system. */
export interface Shape {
  readonly invocations: number;
  readonly nodes: number;
  readonly cooperative: boolean;
  /** The most steps that one dispatch can take, and whether the march has more. */
  readonly passSteps: number;
  readonly split: boolean;
}

/** The limit of compatibility mode. */
const MAX_INVOCATIONS = 128;
export const MAX_NODES = MAX_INVOCATIONS * 32;
/** Up to this many invocations pass a sweep on one by one, and more do so by a scan. */
export const MOST_RELAYED = 16;

/**
 * The nodes of an invocation that has a system to itself, and the invocations and nodes of workgroups that share one.
 * Every shape is a shader to compile, at a cost that grows with its nodes, so there are few. Hardware has about 255
 * registers an invocation. llvmpipe has memory in their place, and passes values between invocations slowly. SwiftShader
 * compiles slowly, and keeps nothing from one run to the next.
 */
// biome-ignore format: a table
const SHAPES = {
  hardware: { batched: [17, 25, 33], shared: [[32, 2], [32, 4], [32, 8], [64, 8], [128, 8], [128, 16], [128, 32]] },
  software: { batched: [25, 49, 73, 97], shared: [[8, 19], [8, 31], [8, 49], [16, 49], [64, 32], [128, 32]] },
  swiftshader: { batched: [], shared: [[4, 13], [16, 13], [128, 13], [128, 32]] },
};

/** On llvmpipe, most American sets need the larger meshes, and too few need Newton's method to repay its compiling. */
const AMERICAN_BATCHED = { once: [49, 73, 97, 145], iterated: [] };

/** The most steps in one dispatch, which fit the smallest uniform buffer. */
export const PASS_STEPS = 512;
/** llvmpipe silently ends a shader's loops after 65,535 iterations in all. */
const LOOP_LIMIT = 60_000;
/** A workgroup that shares a system notices when that has happened, so it need only allow for so many solves a step. */
const USUAL_ITERATIONS = 8;

/** Whether a step may be solved more than once. */
export function iterates({ method, obstacles }: Batch): boolean {
  return method === 'bdf2-newton' || (isPaperMethod(method) && obstacles !== undefined);
}

export function shaped(batch: Batch, invocations: number, nodes: number, cooperative: boolean): Shape {
  const solves = !iterates(batch) ? 1 : cooperative ? USUAL_ITERATIONS : MAX_ITERATIONS;
  const turns = cooperative && invocations <= MOST_RELAYED ? 2 * invocations + 1 : 1;
  const passSteps = Math.min(PASS_STEPS, Math.floor(LOOP_LIMIT / (nodes + 4 + solves * turns)));
  return { invocations, nodes, cooperative, passSteps, split: batch.steps > passSteps };
}

/**
 * The smallest shape that holds the batch's mesh. Shapes round differently, so the choice never depends on how many
 * systems there are.
 * @param narrowest the fewest invocations a workgroup
 */
export function shapeFor(
  batch: Batch,
  adapter: Pick<FoundAdapter, 'software' | 'description'>,
  narrowest: number,
): Shape {
  const kind = /swiftshader/i.test(adapter.description) ? 'swiftshader' : adapter.software ? 'software' : 'hardware';
  const { batched, shared } = SHAPES[kind];
  const american = kind === 'software' && batch.obstacles && AMERICAN_BATCHED[iterates(batch) ? 'iterated' : 'once'];
  const whole = (american || batched).find((nodes) => nodes >= batch.nodes);
  const alone = whole === undefined ? undefined : shaped(batch, narrowest, whole, false);
  if (alone && !alone.split) return alone;
  const widened = shared.map(([invocations, nodes]) => [Math.max(invocations, narrowest), nodes]);
  const [invocations, nodes] = widened.find(([count, each]) => count * each >= batch.nodes) as number[];
  return shaped(batch, invocations, nodes, true);
}
