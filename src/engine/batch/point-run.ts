// Passes points to the WebAssembly reader, and takes back what it has read.
import type { Exports } from '../../backends/webassembly.js';
import { CHANNEL_SIZE } from '../../numerics/reading.js';
import type { Problems } from '../plan/problems.js';
import type { Tables } from './tables.js';

/** The exports of wasm/reader/points.ts. */
export interface Reader extends Exports {
  /** The nodes and their count, the mesh's `coordinates`, `refinement` and `shift`, then the tables of the level. */
  setLevel(...level: number[]): void;
  setChannels(count: number, withDoubts: number, isPaper: number): void;
  /** Its samples begin with those of the node `first`. */
  setSolve(samples: number, double: number, first: number, width: number, diffusion: number, gamma: number): void;
  /** The count, the points' columns, aρ/γ by time, and the three tables to write. */
  readPoints(...countThenPointers: number[]): number;
}

/** So many points are read at a time. */
export const RUN = 512;
/** For fewer points than this, a loop copies faster than a view can be made. */
const FEW = 8;

/** A run of points and what is read at them, in the reader's memory. */
export class PointRun {
  readonly state: Uint8Array;
  readonly spot: Float64Array;
  readonly log: Float64Array;
  readonly place: Float64Array;
  readonly time: Int32Array;
  readonly values: Float64Array;
  readonly roughness: Float32Array;
  readonly noise: Float32Array;
  /** By time: aρ/γ. */
  readonly freeze: Float64Array;

  static readonly BYTES = RUN * (32 + 16 * CHANNEL_SIZE);

  /** @param at where BYTES have been reserved, and after them a number for each time */
  constructor(
    readonly buffer: ArrayBuffer,
    at: number,
  ) {
    this.spot = new Float64Array(buffer, at, RUN);
    this.log = new Float64Array(buffer, at + 8 * RUN, RUN);
    this.place = new Float64Array(buffer, at + 16 * RUN, RUN);
    this.time = new Int32Array(buffer, at + 24 * RUN, RUN);
    this.state = new Uint8Array(buffer, at + 28 * RUN, RUN);
    this.values = new Float64Array(buffer, at + 32 * RUN, RUN * CHANNEL_SIZE);
    this.roughness = new Float32Array(buffer, at + RUN * (32 + 8 * CHANNEL_SIZE), RUN * CHANNEL_SIZE);
    this.noise = new Float32Array(buffer, at + RUN * (32 + 12 * CHANNEL_SIZE), RUN * CHANNEL_SIZE);
    this.freeze = new Float64Array(buffer, at + PointRun.BYTES);
  }

  load(problems: Problems, start: number, count: number): void {
    if (count >= FEW) {
      for (const name of ['state', 'spot', 'log', 'place', 'time'] as const)
        this[name].set(problems[name].subarray(start, start + count));
      return;
    }
    for (let k = 0; k < count; k++) {
      this.state[k] = problems.state[start + k];
      this.spot[k] = problems.spot[start + k];
      this.log[k] = problems.log[start + k];
      this.place[k] = problems.place[start + k];
      this.time[k] = problems.time[start + k];
    }
  }

  /** Returns how many of the points are off the mesh. */
  read(reader: Reader, count: number): number {
    // biome-ignore format: the points, then the results
    return reader.readPoints(
      count, this.state.byteOffset, this.spot.byteOffset, this.log.byteOffset, this.place.byteOffset, this.time.byteOffset,
      this.freeze.byteOffset, this.values.byteOffset, this.roughness.byteOffset, this.noise.byteOffset,
    );
  }

  store(tables: Tables, at: number, size: number, withDoubts: boolean): void {
    if (size >= FEW * CHANNEL_SIZE) {
      for (const name of withDoubts ? (['values', 'roughness', 'noise'] as const) : (['values'] as const))
        tables[name].set(this[name].subarray(0, size), at);
      return;
    }
    for (let k = 0; k < size; k++) {
      tables.values[at + k] = this.values[k];
      tables.roughness[at + k] = this.roughness[k];
      tables.noise[at + k] = this.noise[k];
    }
  }
}
