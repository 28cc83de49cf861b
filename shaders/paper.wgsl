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

// These schemes take thousands of nearly equal steps, whose rounding errors would add up. What one step loses in its
// sum is handed to the next.
fn memory(value: f32, increment: f32) -> f32 {
  return increment - opaque(opaque(value + increment) - value);
}

// Adds what the last step lost, imposes the optional conditions on the end nodes, and solves.
fn completeStep(step: Step) {
  let exponent = clamp(-system.drift * (step.tau - step.length), -LARGEST_X, LARGEST_X);
  let far = farP - system.farSize * expm1(exponent, exp(exponent));
  for (var i = 0u; i < NODES; i++) {
    let node = lane * NODES + i;
    let isFar = job.paperFar != 0 && node == job.nodes - 1;
    let pinned = isFar || (job.zeroNear != 0 && node == 0);
    lag[i] += follow[i] * lastP[i] - lastG[i];
    push[i] = select(push[i] + excess[i] * lastP[i], select(0, far, isFar) - P[i], pinned);
    excess[i] = select(excess[i], 1, pinned);
  }
  solveTridiagonal(step.length);
}
