import {
  NODE_SIZE,
  OBSTACLE,
  OBSTACLE_SIZE,
  OUTCOME,
  OUTCOME_SIZE,
  rowAt,
  SAMPLE,
  SAMPLE_SIZE,
  STEP,
  STEP_SIZE,
  SYSTEM,
  SYSTEM_SIZE,
} from '../../numerics/layout.js';
import { type Batch, type BatchResult, MAX_ITERATIONS, samplesPerSystem } from '../backend.js';
import { bdf2, bdf2Newton } from './bdf2.js';
import { EarlyExercise } from './exercise.js';
import { imex } from './imex.js';
import { linearised } from './linearised.js';
import { March, type Scheme, type Step, type System } from './march.js';

const SCHEMES = { bdf2, 'bdf2-newton': bdf2Newton, imex, linearised };

/** Solves a step until the scheme and the step condition are both content, and says whether it was sound. */
function solveStep(scheme: Scheme, march: March, system: System, step: Step, exercise?: EarlyExercise): boolean {
  scheme.begin?.(march, system, step);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (!scheme.state(march, system, step)) return false;
    march.solve();
    const review = scheme.review?.(march, system) ?? 'settled';
    if (review === 'unsound') return false;
    if (review === 'settled' && !exercise?.moved) return true;
  }
  return false;
}

/** Takes every step of one system, and says whether all were sound. */
function marchSystem(march: March, batch: Batch, index: number, samples: Float64Array, exercise?: EarlyExercise) {
  const { grid, obstacles, stops, width } = batch;
  const system = rowAt(SYSTEM, batch.systems, index * SYSTEM_SIZE);
  const meshSize = batch.nodes * NODE_SIZE;
  march.start(batch.meshes.subarray(system.mesh * meshSize, (system.mesh + 1) * meshSize));
  for (let j = 1, row = obstacles ? index * batch.steps : 0, slot = 0; j <= batch.steps; j++, row++) {
    const at = row * STEP_SIZE;
    const step = {
      tau: grid[at + STEP.tau],
      length: grid[at + STEP.length],
      carry: grid[at + STEP.carry],
      ratio: grid[at + STEP.ratio],
    };
    if (obstacles) exercise?.begin(march, step, rowAt(OBSTACLE, obstacles, row * OBSTACLE_SIZE), system.twoSided > 0);
    if (!solveStep(SCHEMES[batch.method], march, system, step, exercise)) return false;
    march.accept();
    if (j < stops[slot]) continue;
    for (let k = 0; k < width; k++) {
      samples[(slot * width + k) * SAMPLE_SIZE + SAMPLE.value] = march.P[system.first + k];
      samples[(slot * width + k) * SAMPLE_SIZE + SAMPLE.gap] = march.G[system.first + k];
    }
    slot++;
  }
  return true;
}

/** Solves a batch in f64, one system after another. */
export function solveReference(batch: Batch): BatchResult {
  const size = samplesPerSystem(batch);
  const samples = new Float64Array(batch.count * size);
  const outcomes = new Float64Array(batch.count * OUTCOME_SIZE);
  const march = new March(batch.nodes);
  const exercise = batch.obstacles && new EarlyExercise(batch.nodes);
  march.exercise = exercise;
  for (let i = 0; i < batch.count; i++) {
    const sound = marchSystem(march, batch, i, samples.subarray(i * size, (i + 1) * size), exercise);
    outcomes[i * OUTCOME_SIZE + OUTCOME.steps] = sound ? batch.steps : -1;
    outcomes[i * OUTCOME_SIZE + OUTCOME.stiffness] = march.stiffness;
  }
  return { samples, outcomes };
}
