// BDF2 on the price form, of second order. src/backends/reference/bdf2.ts is its plain statement.
// NEWTON says whether the linearisation is repeated until it settles.

// Beyond this, exp(−|x|) is lost in rounding.
const SATURATED = 40.0;

// The step's length times aρ, and times c/ρ.
var<private> freeze: f32;
var<private> thaw: f32;
var<private> inverseGamma: f32;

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
  return (decay + w * (system.m0 + system.d0)) / (decay + w * system.m0);
}

// A rate of zero leaves the gap unbounded on one side, where the only exponential that counts has died away.
fn saturated(value: f32) -> f32 {
  return clamp(value, select(-SATURATED, -HUGE, system.c > 0), select(SATURATED, HUGE, system.a > 0));
}

fn beginStep() {
  let rho = mertonRatio(now.tau);
  freeze = now.length * system.a * rho;
  thaw = now.length * system.c / rho;
  inverseGamma = 1 / system.gamma;
  var largest = 0.0;
  for (var i = 0u; i < NODES; i++) {
    if NEWTON {
      let guess = system.gamma * G[i] + clamp(system.gamma * now.ratio * lastG[i], -1, 1);
      x[i] = clamp(guess, select(-SATURATED, -LARGEST_X, system.c > 0), select(SATURATED, LARGEST_X, system.a > 0));
    }
    if !NEWTON {
      x[i] = system.gamma * (G[i] + now.ratio * lastG[i]);
      largest = max(largest, abs(x[i]));
    }
  }
  unsound |= largest >= SATURATED;
}

fn react(node: u32, value: f32, gap: f32, lastValue: f32, lastGap: f32, at: f32) -> Reaction {
  let E = exp(at);
  let growth = expm1(at, E) * inverseGamma;
  let offset = select(-now.ratio * lastGap, gap - at * inverseGamma, NEWTON);
  let share = 1 / (E + thaw);
  let follow = E * share;
  let lag = follow * now.carry * (lastValue - lastGap) + thaw * share * (growth + offset);
  return Reaction(now.carry * lastValue - freeze * (growth + E * offset), freeze * E, follow, lag);
}

// Where to linearise next, now that the gap would be `gap`, and how far that is from `at`. It moves by less than 3 in a
// direction in which an exponential grows.
fn review(at: f32, gap: f32, change: f32) -> vec2f {
  let aim = saturated(system.gamma * (gap + change));
  let safe = clamp(aim, min(at, 0), max(at, 0));
  return vec2f(clamp(safe + (aim - safe) / (1 + abs(aim - safe) / 3), -LARGEST_X, LARGEST_X), abs(aim - at));
}

fn isSound(change: f32) -> bool {
  return true;
}
