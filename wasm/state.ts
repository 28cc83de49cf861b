// What the kernel holds in memory: vectors, with a system to each lane.
import { OBSTACLE_SIZE, STEP_SIZE, SYSTEM_SIZE } from './generated/layout';
import { splat } from './vector';

// Byte offsets into a node's scratch.
export const LOWER = 0;
export const UPPER = 16;
export const SOURCE = 32;
export const P = 48;
/** The gap P − Q. */
export const G = 64;
/** The increments of the last step taken. */
export const LAST_P = 80;
export const LAST_G = 96;
/** Where the reaction is linearised, as a value of γ·G. */
export const X = 112;
/** Elimination leaves ΔP[i] = BASE + LINK·ΔP[i + 1] and ΔG = FOLLOW·ΔP − LAG. */
export const BASE = 128;
export const LINK = 144;
export const FOLLOW = 160;
export const LAG = 176;
/** Where Newton's method would move X. The spare node past the mesh keeps the largest |X| here. */
export const TARGET = 192;
/** exp(X), and expm1(X)/γ. Between two solves of a step, EXP holds the ΔP that the first found. */
export const EXP = 208;
export const GROWTH = 224;
/** Under early exercise: the node's moneyness, the least ΔP allowed, and a guess at ΔP before that bound acts. */
export const MONEYNESS = 240;
export const LEAST = 256;
export const TRIAL = 272;
export const STRIDE = AMERICAN ? 304 : 240;

// The rows of the current systems, step and obstacles, with a vector for each field.
export const SYSTEM = memory.data(SYSTEM_SIZE * 16, 16);
export const STEP = memory.data(STEP_SIZE * 16, 16);
export const OBSTACLE = memory.data(OBSTACLE_SIZE * 16, 16);

export function field(row: usize, offset: i32): v128 {
  return v128.load(row + 16 * offset);
}

const held = memory.data(16, 16);

/** Computes a value here. V8 would otherwise move its whole computation, or build a constant, inside the loop that uses it. */
export function once(value: v128): v128 {
  v128.store(held, value);
  return v128.load(held);
}

export function constant(x: f64): v128 {
  return once(splat(x));
}
