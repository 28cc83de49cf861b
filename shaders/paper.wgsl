// What the paper's two schemes share. P and Q stand for its R0 and R1 here.

// The reaction at the old level, over one step: its two rates Δτ·aE and Δτ·c/E, and what it adds to P and to Q.
struct Reaction {
  freeze: f32,
  thaw: f32,
  pushP: f32,
  pushQ: f32,
}

fn react(gap: f32, dt: f32) -> Reaction {
  let x = clamp(system.gamma * gap, -LARGEST_X, LARGEST_X);
  let E = exp(x);
  let growth = expm1(x, E);
  let freeze = dt * system.a * E;
  let thaw = dt * system.c / E;
  stiffness = select(max(stiffness, max(freeze, thaw)), stiffness, unsound);
  unsound |= abs(x) >= LARGEST_X;
  return Reaction(freeze, thaw, dt * (system.d0 - system.a * growth) / system.gamma, thaw * growth / system.gamma);
}

// The optional conditions on the end nodes, which have no diffusion to remove.
fn applyBoundaries(step: Step) {
  let exponent = clamp(-system.drift * (step.tau - step.length), -LARGEST_X, LARGEST_X);
  let initial = meshes[(u32(system.mesh) + 1) * job.nodes - 1].w;
  let far = initial - system.farSize * expm1(exponent, exp(exponent));
  for (var i = 0u; i < NODES; i++) {
    let node = lane * NODES + i;
    let isFar = job.paperFar != 0 && node == job.nodes - 1;
    let pinned = isFar || (job.zeroNear != 0 && node == 0);
    excess[i] = select(excess[i], 1, pinned);
    push[i] = select(push[i], select(0, far, isFar) - P[i], pinned);
  }
}
