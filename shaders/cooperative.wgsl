// A system to each workgroup. If SPLIT, the march takes several dispatches, between which the state is saved.

var<workgroup> anyUnsound: atomic<u32>;
// The bits of an f32 that is not negative, which sort as the number does.
var<workgroup> mostStiffness: atomic<u32>;

fn restore(i: u32, own: u32) {
  let node = saved[own + i];
  P[i] = node.x;
  G[i] = node.y;
  lastP[i] = node.z;
  lastG[i] = node.w;
}

fn save(i: u32, own: u32) {
  saved[own + i] = vec4f(P[i], G[i], lastP[i], lastG[i]);
}

// llvmpipe silently ends all loops once they have run 65,535 times in all. This one would then be cut short too.
fn loopsStillRun() -> bool {
  let count = dispatch.nodes / NODES + 2;
  var turns = 0u;
  while turns < count {
    turns++;
  }
  return turns == count;
}

@compute @workgroup_size(INVOCATIONS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) invocation: u32) {
  let index = group.x;
  lane = invocation;
  load(index);
  let own = dispatch.saved + (index * INVOCATIONS + lane) * NODES;
  var outcome = Outcome();
  if SPLIT {
    if dispatch.start > 0 {
      outcome = toOutcome(results[dispatch.outcomes + index]);
      unsound = outcome.steps < 0;
      for (var i = 0u; i < NODES; i++) {
        restore(i, own);
      }
    }
  }
  outcome.steps += march(index);
  unsound |= !loopsStillRun();
  if SPLIT {
    for (var i = 0u; i < NODES; i++) {
      save(i, own);
    }
  }
  atomicOr(&anyUnsound, u32(unsound));
  atomicMax(&mostStiffness, bitcast<u32>(max(stiffness, outcome.stiffness)));
  storageBarrier();
  workgroupBarrier();
  if lane == 0 {
    outcome.steps = select(outcome.steps, -1, atomicLoad(&anyUnsound) != 0);
    outcome.stiffness = bitcast<f32>(atomicLoad(&mostStiffness));
    results[dispatch.outcomes + index] = fromOutcome(outcome);
  }
}
