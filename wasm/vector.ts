// Arithmetic on four f32 lanes. AssemblyScript: compiled to WebAssembly at build time, and inlined throughout.

export function splat(x: f32): v128 {
  return f32x4.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** a·b + c, rounded twice, so that every machine gives the same bits. */
export function mad(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

export function clamp(x: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(f32x4.pmax(x, low), high);
}

// exp(x) = 2^n·(1 + expm1(r)), with n = round(x/ln 2) and r = x − n·ln 2, for |x| < 87.

/** Adding this leaves n + 127 in the low bits of an f32. */
const ROUNDER: f32 = 12583039;

export function reduce(x: v128): v128 {
  return mad(x, splat(<f32>Math.LOG2E), splat(ROUNDER));
}

/** 2^n */
export function power(reduced: v128): v128 {
  return i32x4.shl(reduced, 23);
}

/** expm1(r), by its series to the sixth power: good to 4e-7 of itself. */
export function remainder(x: v128, reduced: v128): v128 {
  const r = sub(x, mul(sub(reduced, splat(ROUNDER)), splat(<f32>Math.LN2)));
  const square = mul(r, r);
  const high = mad(mad(r, splat(1.0 / 720), splat(1.0 / 120)), r, splat(1.0 / 24));
  return mad(mad(high, square, mad(r, splat(1.0 / 6), splat(0.5))), square, r);
}
