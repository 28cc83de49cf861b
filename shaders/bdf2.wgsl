// BDF2 on the price form, of second order. src/backends/reference/bdf2.ts is its plain statement.
// NEWTON says whether the linearisation is repeated until it settles.

// Beyond this, exp(−|x|) is lost in rounding.
const SATURATED = 40.0;

// The step's length times aρ, and times c/ρ.
var<private> freeze: f32;
var<private> thaw: f32;
var<private> inverseGamma: f32;
var<private> largestX: f32;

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
}

// Chooses where Newton's method starts.
fn beginNode(i: u32) {
  let guess = system.gamma * G[i] + clamp(system.gamma * now.ratio * lastG[i], -1, 1);
  x[i] = clamp(guess, select(-SATURATED, -LARGEST_X, system.c > 0), select(SATURATED, LARGEST_X, system.a > 0));
}

fn react(i: u32) -> Reaction {
  var at = x[i];
  var offset = G[i] - at * inverseGamma;
  if !NEWTON {
    offset = -now.ratio * lastG[i];
    at = system.gamma * (G[i] - offset);
    largestX = max(largestX, abs(at));
  }
  let E = exp(at);
  let growth = expm1(at, E) * inverseGamma;
  let share = 1 / (E + thaw);
  let own = E * share;
  let delay = own * now.carry * (lastP[i] - lastG[i]) + thaw * share * (growth + offset);
  return Reaction(now.carry * lastP[i] - freeze * (growth + E * offset), freeze * E, own, delay);
}

// Moves the point of linearisation towards the gap that this change would leave, but by less than 3 in a direction in
// which an exponential grows. Returns how far off it was.
fn review(i: u32, change: f32) -> f32 {
  let at = x[i];
  let aim = saturated(system.gamma * (G[i] + change));
  let safe = clamp(aim, min(at, 0), max(at, 0));
  x[i] = clamp(safe + (aim - safe) / (1 + abs(aim - safe) / 3), -LARGEST_X, LARGEST_X);
  return abs(aim - at);
}

fn checkChange(change: f32) {}

fn endStep() {
  unsound |= largestX >= SATURATED;
}
