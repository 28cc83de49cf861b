// What the kernel holds in memory: vectors, with a system to each lane.
import { OBSTACLE_SIZE, SYSTEM_SIZE } from './generated/layout';
import { splat } from './vector';

// Byte offsets into a node's scratch.
/** Where the reaction is linearised, as a value of γ·G. */
export const X = 0;
/** exp(X), and expm1(X)/γ. Between two solves of a step, EXP holds the ΔP that the first found. */
export const EXP = 16;
export const GROWTH = 32;
/** X/γ − G */
export const LEAD = 48;
export const LOWER = 64;
export const UPPER = 80;
export const SOURCE = 96;
export const P = 112;
/** The gap P − Q. */
export const G = 128;
/** What the last step carries into this one: to P's row, and to ΔQ. */
export const CARRIED_P = 144;
export const CARRIED_Q = 160;
/** Elimination leaves ΔP[i] = BASE + LINK·ΔP[i + 1] and ΔG = FOLLOW·ΔP − LAG. */
export const BASE = 176;
export const LINK = 192;
export const FOLLOW = 208;
export const LAG = 224;
/** Where Newton's method would move X, once LEAD has served. The spare node past the mesh keeps the largest |X| here. */
export const TARGET = LEAD;
/** Under early exercise: the node's moneyness, the least ΔP allowed, and a guess at ΔP before that bound acts. */
export const MONEYNESS = 240;
export const LEAST = 256;
export const TRIAL = 272;
export const STRIDE = AMERICAN ? 304 : 240;

// The rows of the current systems and obstacles, with a vector for each field.
export const SYSTEM = memory.data(SYSTEM_SIZE * 16, 16);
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
