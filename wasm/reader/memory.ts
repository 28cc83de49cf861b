/** A number of a row, or of a column. */
export function field(row: usize, offset: i32): f64 {
  return load<f64>(row + 8 * offset);
}

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

export function low(x: v128): f64 {
  return f64x2.extract_lane(x, 0);
}

export function high(x: v128): f64 {
  return f64x2.extract_lane(x, 1);
}
