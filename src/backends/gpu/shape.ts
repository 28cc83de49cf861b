import { type Batch, isPaperMethod, MAX_ITERATIONS } from '../backend.js';

/** A workgroup: how many invocations it has, how many nodes each keeps in registers, and whether they share a system. */
export interface Shape {
  readonly invocations: number;
  readonly nodes: number;
  readonly cooperative: boolean;
}

/** The limit of compatibility mode. */
const MAX_INVOCATIONS = 128;

/**
 * Every shape is a shader to compile, at a cost that grows with its nodes, so there are few. Hardware has about 255
 * registers an invocation, and runs 32 or 64 invocations in lockstep at no extra cost. A software adapter has memory in
 * place of registers, and passes values between invocations one at a time, so it does best when few share a system.
 */
const SHAPES = {
  hardware: { batched: [17, 25, 33], cooperative: [2, 4, 8, 16, 32], comfortable: 8 },
  software: { batched: [25, 49, 73, 97], cooperative: [16, 25, 32], comfortable: 25 },
};

export const MAX_NODES = MAX_INVOCATIONS * 32;
/** The most steps in one dispatch, which fit the smallest uniform buffer. */
export const PASS_STEPS = 512;
/** llvmpipe silently ends a shader's loops after 65,535 iterations in all. */
const LOOP_LIMIT = 60_000;

/** Whether a step may be solved more than once. */
export function iterates({ method, obstacles }: Batch): boolean {
  return method === 'bdf2-newton' || (isPaperMethod(method) && obstacles !== undefined);
}

/** The most steps that one dispatch can take, where an invocation has so many nodes to record. */
export function mostSteps(batch: Batch, nodes: number): number {
  return Math.min(PASS_STEPS, Math.floor(LOOP_LIMIT / (nodes + 4 + (iterates(batch) ? MAX_ITERATIONS : 0))));
}

/**
 * The smallest shape that holds the batch's mesh. Shapes round differently, so the choice never depends on how many
 * systems there are.
 * @param narrowest the fewest invocations a workgroup
 */
export function shapeFor(batch: Batch, software: boolean, narrowest: number): Shape {
  const { batched, cooperative, comfortable } = SHAPES[software ? 'software' : 'hardware'];
  const whole = batched.find((nodes) => nodes >= batch.nodes);
  if (whole && batch.steps <= mostSteps(batch, whole)) {
    return { invocations: narrowest, nodes: whole, cooperative: false };
  }
  let invocations = narrowest;
  while (invocations < MAX_INVOCATIONS && invocations * comfortable < batch.nodes) invocations *= 2;
  const nodes = cooperative.find((count) => count * invocations >= batch.nodes) as number;
  return { invocations, nodes, cooperative: true };
}
