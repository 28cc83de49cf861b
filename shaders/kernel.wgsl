// Marches one system a workgroup through time. A scheme's file supplies solveStep and memory.

// Keeps the far tails out of the subnormal range, which is slow on some software adapters.
const TAIL_SOURCE = 1e-12;

fn load(index: u32) {
  system = systems[index];
  let mesh = u32(system.mesh) * job.nodes;
  // Nodes past the end of the mesh repeat its last node, which has no operator.
  for (var i = 0u; i < NODES; i++) {
    let node = meshes[mesh + min(lane * NODES + i, job.nodes - 1)];
    lower[i] = system.diffusion * node.x;
    upper[i] = system.diffusion * node.y;
    source[i] = system.diffusion * node.z + TAIL_SOURCE;
    P[i] = node.w;
  }
  leftP = meshes[mesh + min(lane * NODES - 1, job.nodes - 1)].w;
  farP = meshes[mesh + job.nodes - 1].w;
}

fn restore(base: u32) {
  for (var i = 0u; i < NODES; i++) {
    let node = saved[base + lane * NODES + i];
    P[i] = node.x;
    G[i] = node.y;
    lastP[i] = node.z;
    lastG[i] = node.w;
  }
  leftP = saved[base + (lane * NODES - 1) % (INVOCATIONS * NODES)].x;
  storageBarrier();
}

fn save(base: u32) {
  for (var i = 0u; i < NODES; i++) {
    saved[base + lane * NODES + i] = vec4f(P[i], G[i], lastP[i], lastG[i]);
  }
}

fn accept() {
  for (var i = 0u; i < NODES; i++) {
    let dG = follow[i] * dP[i] - lag[i];
    lastP[i] = memory(P[i], dP[i]);
    lastG[i] = memory(G[i], dG);
    P[i] += dP[i];
    G[i] += dG;
  }
  leftP += dLeftP;
}

// Writes the wanted nodes, and no others.
fn record(slice: u32) {
  let first = u32(system.first);
  for (var node = max(first, lane * NODES); node < min(first + job.width, (lane + 1) * NODES); node++) {
    var value = vec2f();
    for (var i = 0u; i < NODES; i++) {
      value = select(value, vec2f(P[i], G[i]), node == lane * NODES + i);
    }
    values[slice * job.width + node - first] = value;
  }
}

@compute @workgroup_size(INVOCATIONS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) invocation: u32) {
  let index = group.x;
  lane = invocation;
  load(index);
  if SPLIT && job.start > 0 {
    restore(index * INVOCATIONS * NODES);
  }
  // llvmpipe pays for a branch that it does not take, so the loop over steps has none.
  var j = job.start;
  for (var slice = job.slice; j < job.end; slice++) {
    var due = false;
    for (; j < job.end && !due; j++) {
      let row = job.schedule[j - job.start];
      solveStep(Step(abs(row.x), row.y, row.z, row.w), j);
      accept();
      due = row.x < 0;
    }
    if due {
      record(index * job.slices + slice);
    }
  }
  if SPLIT {
    save(index * INVOCATIONS * NODES);
  }
  if lane == 0 {
    atomicAdd(&statuses[index].steps, j - job.start);
  }
  if unsound {
    atomicStore(&statuses[index].unsound, 1);
  }
  if stiffness > 0 {
    atomicMax(&statuses[index].stiffness, bitcast<u32>(stiffness));
  }
}
