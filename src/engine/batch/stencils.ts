import type { Mesh } from '../../numerics/mesh.js';
import { Stencil } from '../../numerics/stencil.js';
import type { Job } from '../plan/job.js';
import { OFF_MESH } from '../task.js';

export const MOST_STENCILS = 2048;

/** Solves mostly have the same spots in the same order, so the stencil last used at each place is tried first. */
class Stencils {
  private readonly stencils: Stencil[] = [];
  private readonly meshes: Mesh[] = [];
  private readonly spots = new Float64Array(MOST_STENCILS);

  constructor(private readonly derivatives: boolean) {}

  at(slot: number, mesh: Mesh, job: Job, point: number): Stencil {
    while (this.stencils.length <= slot) {
      this.stencils.push(new Stencil(this.derivatives));
      this.meshes.push(mesh);
    }
    const stencil = this.stencils[slot];
    if (this.spots[slot] !== job.spot[point] || this.meshes[slot] !== mesh) {
      this.spots[slot] = job.spot[point];
      this.meshes[slot] = mesh;
      stencil.offMesh = false;
      mesh.weigh(job.spot[point], job.place[point], stencil);
    }
    if (stencil.offMesh) job.state[point] = OFF_MESH;
    return stencil;
  }
}

/** Without derivatives, and with them. */
export const STENCILS = [new Stencils(false), new Stencils(true)];
