import { InputError } from '../errors.js';
import { BACKENDS, FAR_BOUNDARIES, MESHES, NEAR_BOUNDARIES, SCHEMES, type SolverOptions } from './types.js';

export const DEFAULT_TOL = 1e-5;
export const MIN_TOL = 1e-10;

const WORKGROUPS = [4, 8, 16, 32, 64, 128];
const MAX_NODE_STEPS = 1e10;

/** A mesh of the caller's own. Lengths are in money; those left out follow from the contract. */
export interface OwnMesh {
  readonly kind: 'fitted' | (typeof MESHES)[number];
  readonly cells: number;
  readonly steps: number;
  readonly smax: number | undefined;
  readonly alpha: number | undefined;
  readonly richardson: boolean;
  readonly zeroNear: boolean;
  readonly paperFar: boolean;
}

/** The mesh that the options ask for, or undefined where they leave it to error control. */
export function ownMeshOf(options: SolverOptions): OwnMesh | undefined {
  const { mesh, alpha, smax, cells, steps, richardson, farBoundary, nearBoundary, scheme = 'bdf2' } = options;
  const given = [mesh, alpha, smax, cells, steps, richardson || undefined, farBoundary, nearBoundary];
  if (given.every((value) => value === undefined)) return undefined;
  const fitted = scheme === 'bdf2' && smax === undefined;
  const kind = mesh ?? (alpha !== undefined ? 'tavella-randall' : fitted ? 'fitted' : 'uniform');
  return {
    kind,
    cells: cells ?? (kind === 'fitted' ? 128 : 500),
    steps: steps ?? (scheme === 'bdf2' ? 64 : 640),
    smax,
    alpha,
    richardson: richardson ?? false,
    zeroNear: nearBoundary === 'zero',
    paperFar: farBoundary === 'paper',
  };
}

function demand(name: string, value: unknown, holds: boolean, wanted: string): void {
  if (value !== undefined && !holds) throw new InputError(`${name} must be ${wanted}, not ${String(value)}`);
}

function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  demand(name, value, choices.includes(value), `one of ${choices.join(', ')}`);
}

export function checkCount(name: string, value: number, low: number, high: number): void {
  if (!Number.isInteger(value) || value < low || value > high) {
    throw new InputError(`${name} must be a whole number from ${low} to ${high}, not ${value}`);
  }
}

function checkOwnMesh(own: OwnMesh, scheme: string): void {
  if (own.cells * own.steps > MAX_NODE_STEPS) {
    throw new InputError(`cells × steps must be at most ${MAX_NODE_STEPS.toExponential()}`);
  }
  if (own.alpha !== undefined && own.kind !== 'tavella-randall') {
    throw new InputError('alpha applies to the tavella-randall mesh only');
  }
  if (scheme === 'bdf2' && (own.zeroNear || own.paperFar)) {
    const condition = own.paperFar ? 'far-boundary paper' : 'near-boundary zero';
    throw new InputError(`${condition} is a condition on the paper's R0: it needs the scheme imex or linearised`);
  }
  if (!own.richardson) return;
  demand('steps', own.steps, own.steps % 2 === 0, 'even, since richardson halves it');
  demand('cells', own.cells, scheme !== 'bdf2' || own.cells % 2 === 0, 'even, since richardson halves it under bdf2');
}

/** Throws an InputError that names the option at fault. */
export function checkSolverOptions(options: SolverOptions): void {
  const { tol, verify } = options;
  checkChoice('backend', options.backend, BACKENDS);
  checkChoice('scheme', options.scheme, SCHEMES);
  checkChoice('mesh', options.mesh, MESHES);
  checkChoice('far-boundary', options.farBoundary, FAR_BOUNDARIES);
  checkChoice('near-boundary', options.nearBoundary, NEAR_BOUNDARIES);
  checkChoice('workgroup', options.workgroup, WORKGROUPS);
  checkChoice('richardson', options.richardson, [true, false]);
  demand('adapter', options.adapter, typeof options.adapter === 'string', 'a name that devices lists');
  demand('tol', tol, typeof tol === 'number' && tol >= MIN_TOL && tol <= 0.1, `from ${MIN_TOL} to 0.1`);
  demand('verify', verify, verify === 'all' || (Number.isInteger(verify) && Number(verify) >= 0), 'a count or all');
  if (options.threads !== undefined) checkCount('threads', options.threads, 1, 1024);
  if (options.cells !== undefined) checkCount('cells', options.cells, 8, 1e6);
  if (options.steps !== undefined) checkCount('steps', options.steps, 1, 1e6);
  for (const name of ['alpha', 'smax'] as const) {
    demand(name, options[name], Number.isFinite(options[name]) && Number(options[name]) > 0, 'above 0');
  }
  const own = ownMeshOf(options);
  if (own) checkOwnMesh(own, options.scheme ?? 'bdf2');
}
