import { mertonRatio } from '../../model/merton.js';
import { type Floats, SAMPLE, SAMPLE_SIZE } from '../../numerics/layout.js';
import type { Stencil } from '../../numerics/stencil.js';
import type { TimeStencil } from '../../numerics/time-grid.js';
import type { Coefficients } from '../plan/job.js';

/** What a blended slice holds of each node after P and G: their rates in τ, and p's diffusion term ½σ²S²·p_SS. */
export const P_RATE = 2;
export const G_RATE = 3;
export const DIFFUSED = 4;
export const BLEND_SIZE = 5;

const MOST_NODES = 1024;
/** The nodes that have been blended. V8 reads an array that is a constant about twice as fast as any other. */
export const SLICE = new Float64Array(MOST_NODES * BLEND_SIZE);

/** Blends the slice of one solve at one time from those recorded, a node at a time as points ask for them. */
export class Blend {
  time: TimeStencil | undefined;
  /** The nodes that SLICE holds. */
  private from = 0;
  private to = 0;
  private freeze = 0.5;

  /**
   * @param origin where the node 0 of the solve's first slice would be among the samples
   * @param stride the floats of a slice
   */
  constructor(
    private readonly system: Coefficients,
    private readonly samples: Floats,
    private readonly origin: number,
    private readonly stride: number,
  ) {}

  /** Blends what the stencil lacks, and returns where its first node is in SLICE. */
  cover({ first, size, derivatives }: Stencil, time: TimeStencil): number {
    const isNew = time !== this.time;
    if (isNew) this.freeze = (this.system.a * mertonRatio(this.system, time.tau)) / this.system.gamma;
    if (isNew || first < this.from || first > this.to || first + size > this.from + MOST_NODES)
      this.from = this.to = first;
    this.time = time;
    if (this.to < first + size) this.extend(first + size, time, derivatives);
    return (first - this.from) * BLEND_SIZE;
  }

  private extend(end: number, { first, values, rates }: TimeStencil, derivatives: boolean): void {
    const { samples, stride, freeze } = this;
    const { gamma } = this.system;
    const slices = values.length;
    for (let node = this.to, to = (node - this.from) * BLEND_SIZE; node < end; node++, to += BLEND_SIZE) {
      let P = 0;
      let G = 0;
      let rateP = 0;
      let rateG = 0;
      for (let k = 0, at = this.origin + first * stride + node * SAMPLE_SIZE; k < slices; k++, at += stride) {
        const value = samples[at + SAMPLE.value];
        const gap = samples[at + SAMPLE.gap];
        const weight = values[k];
        const rate = rates[k];
        P += weight * value;
        G += weight * gap;
        rateP += rate * value;
        rateG += rate * gap;
      }
      SLICE[to + SAMPLE.value] = P;
      SLICE[to + SAMPLE.gap] = G;
      SLICE[to + P_RATE] = rateP;
      SLICE[to + G_RATE] = rateG;
      if (derivatives) SLICE[to + DIFFUSED] = rateP + freeze * Math.expm1(Math.min(gamma * G, 60));
    }
    this.to = end;
  }
}
