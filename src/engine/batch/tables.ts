/** What is read from one level, by point and channel. */
export interface Tables {
  readonly values: Float64Array;
  /** The size of what the nodes show near the point but do not resolve, such as a front or a boundary. */
  readonly roughness: Float32Array;
  /** The rounding error, in units of the backend's roundoff. */
  readonly noise: Float32Array;
}
