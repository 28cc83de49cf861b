// Reads a European solve's prices, and any Greeks, at spots between its nodes and times between its steps. The sums are
// those of wasm/reader, since a surface has thousands of points on each level.
import { isPaperMethod, samplesPerSystem } from '../../backends/backend.js';
import { Arena, type Exports, instantiate } from '../../backends/webassembly.js';
import { hasJump } from '../../model/contract.js';
import { mertonLogs, mertonRatio } from '../../model/merton.js';
import { SAMPLE, SAMPLE_SIZE, SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import { CHANNEL_SIZE, COORDINATES } from '../../numerics/reading.js';
import { FROZEN, type Problems, RATE, SLOPE, VALUE } from '../plan/problems.js';
import type { Solved } from './level.js';
import type { Tables } from './tables.js';

/** The exports of wasm/reader/points.ts. */
interface Reader extends Exports {
  /** The nodes and their count, the mesh's `coordinates`, `refinement` and `shift`, then the tables of the level. */
  setLevel(...level: number[]): void;
  setChannels(count: number, withDoubts: number, isPaper: number): void;
  /** Its samples begin with those of the node `first`. */
  setSolve(samples: number, double: number, first: number, width: number, diffusion: number, gamma: number): void;
  /** The count, the points' columns, aρ/γ by time, and the three tables to write. */
  readPoints(...countThenPointers: number[]): number;
}

/** So many points are read at a time. */
const RUN = 512;
/** For fewer points than this, a loop copies faster than a view can be made. */
const FEW = 8;

let reader: Reader | undefined;

/** A run of points and what is read at them, in the reader's memory. */
class Run {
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
    this.freeze = new Float64Array(buffer, at + Run.BYTES);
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

let run: Run | undefined;

function interpolate(problems: Problems, solved: Solved, tables: Tables, withDoubts: boolean): void {
  const { plan, solves, level, batch, result, first } = solved;
  const { mesh, grid } = level;
  const { starts, channels } = problems;
  const isPaper = isPaperMethod(plan.method);
  const bytes = result.samples.BYTES_PER_ELEMENT;
  const size = samplesPerSystem(batch);
  const hasGreeks = channels > SLOPE;
  const steadies = hasGreeks && bytes === 4 && !isPaper && !hasJump(plan.contract.breaks);
  reader ??= instantiate<Reader>('reader');
  const arena = new Arena(reader);
  const at = arena.reserve(Run.BYTES + 8 * grid.stencils.length);
  const samples = arena.copy(result.samples.subarray(first * size, (first + solves.length) * size));
  const operator = steadies && mesh.coordinates === COORDINATES.cells ? arena.copy(level.operator) : 0;
  // biome-ignore format: the mesh, then the tables
  reader.setLevel(
    arena.copy(mesh.nodes), mesh.nodes.length, mesh.coordinates, mesh.refinement, mesh.shift,
    arena.copy(level.pieces), operator, arena.copy(grid.times),
  );
  reader.setChannels(channels, Number(withDoubts), Number(isPaper));
  if (run?.buffer !== reader.memory.buffer) run = new Run(reader.memory.buffer, at);
  for (let i = 0; i < solves.length; i++) {
    const solve = solves[i];
    const system = problems.system(solve);
    const node = batch.systems[(first + i) * SYSTEM_SIZE + SYSTEM.first];
    reader.setSolve(samples + i * size * bytes, Number(bytes === 8), node, batch.width, system.diffusion, system.gamma);
    for (let k = 0; hasGreeks && k < grid.stencils.length; k++) {
      run.freeze[k] = (system.a * mertonRatio(system, grid.stencils[k].tau)) / system.gamma;
    }
    for (let start = starts[solve]; start < starts[solve + 1]; start += RUN) {
      const count = Math.min(starts[solve + 1] - start, RUN);
      run.load(problems, start, count);
      if (run.read(reader, count) > 0) problems.state.set(run.state.subarray(0, count), start);
      run.store(tables, start * channels, count * channels, withDoubts);
    }
  }
}

/** Where each solve has given one node at one time, its point lies on that node. */
function copyNodes({ starts, channels }: Problems, { solves, result, first }: Solved, tables: Tables): void {
  for (let i = 0; i < solves.length; i++) {
    const value = result.samples[(first + i) * SAMPLE_SIZE + SAMPLE.value];
    const gap = result.samples[(first + i) * SAMPLE_SIZE + SAMPLE.gap];
    const at = starts[solves[i]] * channels + VALUE;
    tables.values[at] = value;
    tables.values[at + 1] = value - gap;
    tables.roughness[at] = 0;
    tables.roughness[at + 1] = 0;
    tables.noise[at] = Math.abs(value) + Math.abs(gap);
  }
}

/** The paper's schemes give R0 and R1, which differ from p and q by ln(F)/γ. */
function addMerton(problems: Problems, { solves, level }: Solved, { values }: Tables): void {
  const { nodes } = level.mesh;
  problems.forPending(solves, (point, solve) => {
    if (problems.spot[point] < nodes[0] || problems.spot[point] > nodes[nodes.length - 1]) return;
    const system = problems.system(solve);
    const time = level.grid.stencils[problems.time[point]];
    const at = point * problems.channels;
    time.taus.forEach((tau, k) => {
      mertonLogs(system, tau).forEach((log, frozen) => {
        values[at + VALUE + frozen] += (time.values[k] * log) / system.gamma;
        const rate = RATE + frozen * FROZEN;
        if (rate < problems.channels) values[at + rate] += (time.rates[k] * log) / system.gamma;
      });
    });
  });
}

/** @param withDoubts whether the roughness and the noise are wanted too */
export function readEuropean(problems: Problems, solved: Solved, tables: Tables, withDoubts: boolean): void {
  if (samplesPerSystem(solved.batch) === SAMPLE_SIZE) copyNodes(problems, solved, tables);
  else interpolate(problems, solved, tables, withDoubts);
  if (isPaperMethod(solved.plan.method)) addMerton(problems, solved, tables);
}
