// Solves one level of many plans, in batches of like work. A few hard sets therefore never hold back the rest.
import { type Batch, type BatchResult, batchWork, isPaperMethod, type Traits } from '../../backends/backend.js';
import { NODE_SIZE, SAMPLE_SIZE, STEP_SIZE, SYSTEM_SIZE } from '../../numerics/layout.js';
import { type Level, type Plan, remember } from '../plan/plan.js';
import type { MeshGroup, Problems } from '../plan/problems.js';
import { DEFERRED, type Solvers } from '../task.js';
import { packBatch } from './pack.js';

/** Bounds the floats of any one table of a batch, unless a single system needs more. */
const BATCH_FLOATS = 2 ** 20;
/** Keeps a batch within the 65,535 workgroups of one dispatch. */
const MAX_SYSTEMS = 2 ** 15;

/** What a batch has given for one of its mesh groups, whose solves are its systems from `first` on. */
export interface Solved extends MeshGroup {
  readonly level: Level;
  readonly batch: Batch;
  readonly result: BatchResult;
  readonly first: number;
}

/** The most floats that one system adds to any table of its batch, or to the samples. */
function floatsOf({ mesh, grid }: Level, american: boolean): number {
  const nodes = mesh.nodes.length;
  const perNode = Math.max(NODE_SIZE, grid.stops.length * SAMPLE_SIZE);
  return Math.max(SYSTEM_SIZE, nodes * perNode, american ? grid.steps * STEP_SIZE : 0);
}

export function accepts(traits: Traits, problems: Problems, plan: Plan, index: number): boolean {
  const level = plan.level(index);
  const fits = level.mesh.nodes.length <= traits.maxNodes && floatsOf(level, problems.american) <= traits.maxFloats;
  return fits && (traits.paperMethods || !isPaperMethod(plan.method));
}

/** Sorts the mesh groups into those that can march in lockstep on this level. */
function lockstepGroups(problems: Problems, meshGroups: readonly MeshGroup[], index: number): MeshGroup[][] {
  const byGrid = new Map<unknown, Map<number, MeshGroup[]>>();
  for (const meshGroup of meshGroups) {
    const { grid, mesh } = meshGroup.plan.level(index);
    const groups = remember(byGrid, problems.american ? grid.steps : grid, () => new Map<number, MeshGroup[]>());
    remember(groups, 2 * mesh.nodes.length + Number(meshGroup.plan.method === 'bdf2-newton'), () => []).push(meshGroup);
  }
  return [...byGrid.values()].flatMap((groups) => [...groups.values()]);
}

/** Cuts mesh groups into parts of `size` solves in all, and a last one that may be smaller. */
function cut(meshGroups: readonly MeshGroup[], size: number): MeshGroup[][] {
  const parts: MeshGroup[][] = [];
  let room = 0;
  for (const { plan, solves } of meshGroups) {
    for (let from = 0; from < solves.length; ) {
      if (room === 0) {
        parts.push([]);
        room = size;
      }
      const taken = solves.length <= room && from === 0 ? solves : solves.subarray(from, from + room);
      parts[parts.length - 1].push({ plan, solves: taken });
      from += taken.length;
      room -= taken.length;
    }
  }
  return parts;
}

function batchSize({ batchWork, lanes, maxFloats }: Traits, level: Level, american: boolean): number {
  const floats = floatsOf(level, american);
  const wanted = Math.ceil(Math.min(MAX_SYSTEMS, batchWork / level.work) / lanes) * lanes;
  const roomy = Math.max(Math.floor(BATCH_FLOATS / floats), Math.min(lanes, 4));
  return Math.max(Math.min(wanted, roomy, Math.floor(maxFloats / floats)), 1);
}

/** Solves the mesh groups on one level of their plans, and hands what comes back to `read`. */
export async function solveLevel(
  { backend, signal }: Pick<Solvers, 'backend' | 'signal'>,
  problems: Problems,
  meshGroups: readonly MeshGroup[],
  index: number,
  read: (solved: Solved) => void,
): Promise<void> {
  const { traits } = backend;
  const parts = lockstepGroups(problems, meshGroups, index).flatMap((group) =>
    cut(group, batchSize(traits, group[0].plan.level(index), problems.american)),
  );
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < parts.length) {
      signal?.throwIfAborted();
      const part = parts[next++];
      const batch = packBatch(problems, part, index, traits.double);
      problems.nodeSteps += batchWork(batch);
      const result = await backend.solve(batch);
      let first = 0;
      for (const { plan, solves } of part) {
        if (result) read({ plan, solves, level: plan.level(index), batch, result, first });
        else problems.settle({ plan, solves }, DEFERRED);
        first += solves.length;
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(traits.depth, parts.length) }, work));
}
