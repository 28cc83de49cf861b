import { NODE_FIELDS } from '../../numerics/mesh.js';
import { CARRY, RATIO, STEP, STEP_FIELDS, TAU } from '../../numerics/schedule.js';
import { type Batch, type BatchResult, type System, systemAt, valuesPerSystem } from '../backend.js';
import { bdf2NewtonStep, bdf2Step } from './bdf2.js';
import { imexStep } from './imex.js';
import { linearisedStep } from './linearised.js';
import { March } from './march.js';

const STEPS = { bdf2: bdf2Step, 'bdf2-newton': bdf2NewtonStep, imex: imexStep, linearised: linearisedStep };

/** Takes every step of one system, and says whether all were sound. */
function marchSystem(march: March, batch: Batch, system: System, values: Float64Array): boolean {
  const { table, stops } = batch.schedule;
  const meshSize = batch.nodes * NODE_FIELDS;
  march.start(batch.meshes.subarray(system.mesh * meshSize, (system.mesh + 1) * meshSize));
  for (let row = 0, slot = 0; row < table.length; row += STEP_FIELDS) {
    const step = {
      tau: table[row + TAU],
      length: table[row + STEP],
      carry: table[row + CARRY],
      ratio: table[row + RATIO],
    };
    if (!STEPS[batch.method](march, system, step, batch.boundaries)) return false;
    march.accept();
    if (row / STEP_FIELDS + 1 < stops[slot]) continue;
    for (let j = 0; j < batch.width; j++) {
      values[2 * (slot * batch.width + j)] = march.P[system.first + j];
      values[2 * (slot * batch.width + j) + 1] = march.G[system.first + j];
    }
    slot++;
  }
  return true;
}

/** Solves a batch in f64, one system after another. */
export function solveReference(batch: Batch): BatchResult {
  const size = valuesPerSystem(batch);
  const values = new Float64Array(batch.count * size);
  const sound = new Uint8Array(batch.count);
  const stiffness = new Float32Array(batch.count);
  const march = new March(batch.nodes);
  for (let i = 0; i < batch.count; i++) {
    sound[i] = Number(marchSystem(march, batch, systemAt(batch.systems, i), values.subarray(i * size, (i + 1) * size)));
    stiffness[i] = march.stiffness;
  }
  return { values, sound, stiffness };
}
