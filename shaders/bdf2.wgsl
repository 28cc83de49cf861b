// Variable-step BDF2 on the price form, of second order. src/backends/reference/bdf2.ts is its plain statement.
// The host defines NEWTON: whether the linearisation is repeated until it settles.

const MAX_ITERATIONS = 40u;
// Beyond this, exp(−|x|) is lost in rounding.
const SATURATED = 40.0;

// Where each node's reaction is linearised, as a value of γ·G.
var<private> x: array<f32, NODES>;
// The number of the last iteration in which some node moved.
var<workgroup> moved: atomic<u32>;

// The next step needs this one's increment.
fn memory(value: f32, increment: f32) -> f32 {
  return increment;
}

// ρ = F1/F0
fn mertonRatio(tau: f32) -> f32 {
  let gap = max(system.gap, 1e-10);
  let exponent = max(-gap * tau, -80);
  let decay = exp(exponent);
  let w = -expm1(exponent, decay) / gap;
  return (decay + w * system.m1) / (decay + w * system.m0);
}

fn solveLinearised(step: Step, rho: f32) {
  let freeze = step.length * system.a * rho;
  let thaw = step.length * system.c / rho;
  let inverseGamma = 1 / system.gamma;
  for (var i = 0u; i < NODES; i++) {
    let E = exp(x[i]);
    let growth = expm1(x[i], E) * inverseGamma;
    let offset = G[i] - x[i] * inverseGamma;
    let share = 1 / (E + thaw);
    follow[i] = E * share;
    lag[i] = follow[i] * step.carry * (lastP[i] - lastG[i]) + thaw * share * (growth + offset);
    push[i] = step.carry * lastP[i] - freeze * (growth + E * (offset - lag[i]));
    excess[i] = 1 + freeze * E * follow[i];
  }
  solveTridiagonal(step.length);
}

// A rate of zero leaves the gap unbounded on one side, where the only exponential that counts has died away.
fn saturate(value: f32) -> f32 {
  return clamp(value, select(-SATURATED, -1e30, system.c > 0), select(SATURATED, 1e30, system.a > 0));
}

// Moves from `start` towards `end`, but by less than 3 in a direction in which an exponential grows.
fn damped(start: f32, end: f32) -> f32 {
  let safe = clamp(end, min(start, 0), max(start, 0));
  return clamp(safe + (end - safe) / (1 + abs(end - safe) / 3), -LARGEST_X, LARGEST_X);
}

fn solveByNewton(step: Step, rho: f32, index: u32) {
  for (var i = 0u; i < NODES; i++) {
    let guess = system.gamma * G[i] + clamp(system.gamma * step.ratio * lastG[i], -1, 1);
    x[i] = clamp(saturate(guess), -LARGEST_X, LARGEST_X);
  }
  var settled = false;
  for (var iteration = 1u; iteration <= MAX_ITERATIONS && !settled; iteration++) {
    solveLinearised(step, rho);
    var largest = 0.0;
    for (var i = 0u; i < NODES; i++) {
      let aim = saturate(system.gamma * (G[i] + (follow[i] * dP[i] - lag[i])));
      largest = max(largest, abs(aim - x[i]));
      x[i] = damped(x[i], aim);
    }
    let stamp = index * MAX_ITERATIONS + iteration;
    if largest >= system.settled {
      atomicStore(&moved, stamp);
    }
    settled = workgroupUniformLoad(&moved) != stamp;
  }
  unsound |= !settled;
}

fn solveStep(step: Step, index: u32) {
  let rho = mertonRatio(step.tau);
  if NEWTON {
    solveByNewton(step, rho, index);
    return;
  }
  for (var i = 0u; i < NODES; i++) {
    let guess = system.gamma * (G[i] + step.ratio * lastG[i]);
    unsound |= abs(guess) >= SATURATED;
    x[i] = clamp(guess, -SATURATED, SATURATED);
  }
  solveLinearised(step, rho);
}
