// Reads a European solve's prices, and any Greeks, at spots between its nodes and times between its steps. The sums are
// those of wasm/reader, since a surface has thousands of points on each level.
import { isPaperMethod, samplesPerSystem } from '../../backends/backend.js';
import { Arena, instantiate } from '../../backends/webassembly.js';
import { hasJump } from '../../model/contract.js';
import { mertonLogs, mertonRatio } from '../../model/merton.js';
import { SAMPLE, SAMPLE_SIZE, SYSTEM, SYSTEM_SIZE } from '../../numerics/layout.js';
import { COORDINATES } from '../../numerics/reading.js';
import { FROZEN, type Problems, RATE, SLOPE, VALUE } from '../plan/problems.js';
import type { Solved } from './level.js';
import { PointRun, type Reader, RUN } from './point-run.js';
import type { Tables } from './tables.js';

let reader: Reader | undefined;
let run: PointRun | undefined;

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
  const at = arena.reserve(PointRun.BYTES + 8 * grid.stencils.length);
  const samples = arena.copy(result.samples.subarray(first * size, (first + solves.length) * size));
  const operator = steadies && mesh.coordinates === COORDINATES.cells ? arena.copy(level.operator) : 0;
  // biome-ignore format: the mesh, then the tables
  reader.setLevel(
    arena.copy(mesh.nodes), mesh.nodes.length, mesh.coordinates, mesh.refinement, mesh.shift,
    arena.copy(level.pieces), operator, arena.copy(grid.times),
  );
  reader.setChannels(channels, Number(withDoubts), Number(isPaper));
  if (run?.buffer !== reader.memory.buffer) run = new PointRun(reader.memory.buffer, at);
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
