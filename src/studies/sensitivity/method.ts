/** The indices of one factor, or of a pair, by column. */
export interface FactorIndices {
  readonly factors: readonly number[];
  readonly values: Readonly<Record<string, number>>;
}

export interface Analysis {
  readonly indices: readonly FactorIndices[];
  /** The widest interval as a multiple of the widest that is acceptable. Above 1, the sample is too small. */
  readonly uncertainty: number;
}

/** A design of independent samples, each a few points of the unit cube, and the indices that follow from it. */
export interface Method {
  readonly columns: readonly string[];
  readonly pointsPerSample: number;
  /** Below this many samples, the intervals themselves are not to be trusted. */
  readonly fewestSamples: number;
  /** The points of one sample, each with a coordinate for every factor. */
  points(sample: number): number[][];
  /** `values` holds an output at every point of the design; only the samples listed in `kept` count. */
  analyse(values: Float64Array, kept: readonly number[], signal?: AbortSignal): Promise<Analysis>;
}
