/** A workgroup: how many invocations it has, and how many nodes each keeps in registers. */
export interface Shape {
  readonly invocations: number;
  readonly nodes: number;
}

/** The limit of compatibility mode. */
const MAX_INVOCATIONS = 128;
/** Every shape is a shader to compile, so there are few. */
const NODE_COUNTS = { hardware: [2, 4, 8, 16, 32], software: [7, 13, 20, 32] };
/** Beyond this many nodes an invocation, a wider workgroup is the better way to hold more. */
const COMFORTABLE = { hardware: 8, software: 13 };

export const MAX_NODES = MAX_INVOCATIONS * 32;

/**
 * The smallest shape that holds a mesh. Hardware runs 32 or 64 invocations in lockstep at no extra cost. A software
 * adapter passes values between invocations one at a time, so it does best with few.
 */
export function shapeFor(meshNodes: number, software: boolean, narrowest: number): Shape {
  const kind = software ? 'software' : 'hardware';
  let invocations = narrowest;
  while (invocations < MAX_INVOCATIONS && invocations * COMFORTABLE[kind] < meshNodes) invocations *= 2;
  return { invocations, nodes: NODE_COUNTS[kind].find((count) => count * invocations >= meshNodes) as number };
}
