// Arithmetic on four lanes of f32, or with DOUBLE on two of f64. AssemblyScript, compiled to WebAssembly by the build,
// which defines DOUBLE and inlines all of this. No operation is fused, so every machine gives the same bits.

/** The bytes of a number. */
export const BYTES = DOUBLE ? 8 : 4;
export const LANES = 16 / BYTES;

export function splat(x: f64): v128 {
  return DOUBLE ? f64x2.splat(x) : f32x4.splat(<f32>x);
}

/** The number at an address, in every lane. */
export function spread(address: usize): v128 {
  return DOUBLE ? v128.load64_splat(address) : v128.load32_splat(address);
}

export function read(address: usize): f64 {
  return DOUBLE ? load<f64>(address) : <f64>load<f32>(address);
}

export function write(address: usize, x: f64): void {
  if (DOUBLE) store<f64>(address, x);
  else store<f32>(address, <f32>x);
}

export function copy(to: usize, from: usize): void {
  if (DOUBLE) store<u64>(to, load<u64>(from));
  else store<u32>(to, load<u32>(from));
}

export function add(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.add(a, b) : f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.sub(a, b) : f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.mul(a, b) : f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.div(a, b) : f32x4.div(a, b);
}

/** a·b + c */
export function mad(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}

export function abs(x: v128): v128 {
  return DOUBLE ? f64x2.abs(x) : f32x4.abs(x);
}

/** This and `greater` give `a` where either is NaN. */
export function lesser(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.pmin(a, b) : f32x4.pmin(a, b);
}

export function greater(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.pmax(a, b) : f32x4.pmax(a, b);
}

export function clamp(x: v128, low: v128, high: v128): v128 {
  return lesser(greater(x, low), high);
}

/** All bits set in the lanes where a < b. */
export function below(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.lt(a, b) : f32x4.lt(a, b);
}

export function choose(mask: v128, whereSet: v128, elsewhere: v128): v128 {
  return v128.bitselect(whereSet, elsewhere, mask);
}

/** 2^n, from a number that holds n plus the exponent's bias in its low bits. */
export function power(biased: v128): v128 {
  return DOUBLE ? i64x2.shl(biased, 52) : i32x4.shl(biased, 23);
}
