// Marches systems through time. A workgroup's invocations either hold a system each, so that together they solve one
// block-diagonal system in lockstep with no barrier, or if COOPERATIVE share one large system.

// Keeps the far tails out of the subnormal range, which is slow on some software adapters.
const TAIL_SOURCE = 1e-12;

// Nodes past the end of the mesh repeat its last node, which has no operator.
fn loadNode(i: u32) {
  let node = nodeAt(dispatch.meshes, u32(system.mesh) * dispatch.nodes + min(lane * NODES + i, dispatch.nodes - 1));
  lower[i] = node.lower;
  upper[i] = node.upper;
  source[i] = node.source + TAIL_SOURCE;
  if AMERICAN {
    moneyness[i] = node.moneyness;
  }
}

fn load(index: u32) {
  system = systemAt(dispatch.systems, index);
  for (var i = 0u; i < NODES; i++) {
    loadNode(i);
  }
}

// Sets the step, and returns whether a slice is recorded after it.
fn loadStep(index: u32, j: u32) -> bool {
  if AMERICAN {
    now = stepAt(dispatch.grid, index * dispatch.steps + j);
    obstacle = obstacleAt(dispatch.obstacles, index * dispatch.steps + j);
    return j + 1 == dispatch.steps;
  }
  if !AMERICAN {
    let row = dispatch.sharedGrid[j - dispatch.start];
    now = row;
    now.tau = abs(row.tau);
    return row.tau < 0;
  }
}

fn pick(i: u32, wanted: u32, other: Sample) -> Sample {
  return Sample(select(other.value, P[i], i == wanted), select(other.gap, G[i], i == wanted));
}

// Writes the wanted nodes, and no others.
fn record(slice: u32) {
  let first = u32(system.first);
  for (var node = max(first, lane * NODES); node < min(first + dispatch.width, (lane + 1) * NODES); node++) {
    let wanted = node - lane * NODES;
    var sample = Sample();
    for (var i = 0u; i < NODES; i++) {
      sample = pick(i, wanted, sample);
    }
    results[dispatch.samples + slice * dispatch.width + node - first] = fromSample(sample);
  }
}

// Returns the steps taken.
fn march(index: u32) -> f32 {
  // llvmpipe pays for a branch that it does not take, so the loop over steps has none.
  var j = dispatch.start;
  for (var slice = dispatch.slice; j < dispatch.end; slice++) {
    var due = false;
    for (; j < dispatch.end && !due; j++) {
      due = loadStep(index, j);
      takeStep(j);
    }
    if due {
      record(index * dispatch.slices + slice);
    }
  }
  return f32(j - dispatch.start);
}
