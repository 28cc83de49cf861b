// Early exercise, as a condition on the steps of any scheme. src/backends/reference/exercise.ts is its plain statement.

// A node this near its bound, as a share of the numbers involved, may be pinned or not.
const TIE = 1e-6;

var<private> obstacle: Obstacle;
// Whether this is the step's first solve, which has no pins.
var<private> isFirst: bool;
var<private> moneyness: array<f32, NODES>;
// The least ΔP allowed, and a guess at ΔP before that bound acts.
var<private> least: array<f32, NODES>;
var<private> trial: array<f32, NODES>;

fn setBound(i: u32) {
  least[i] = opaque(obstacle.slope * moneyness[i] + min(moneyness[i], 0) + obstacle.level) - P[i];
  trial[i] = now.ratio * lastP[i] + obstacle.rise;
}

// Where Q is expected to end on its bound, that replaces its equation in P's row. `follow` is then 1 and `lag` is ΔQ.
fn holdFrozen(i: u32, free: Reaction) -> Reaction {
  let leastQ = least[i] + G[i] + obstacle.shift;
  let held = (1 - free.follow) * max(trial[i], least[i]) + free.lag < leastQ;
  return Reaction(free.push, free.pull, select(free.follow, 1, held), select(free.lag, leastQ, held));
}

fn isPinned(i: u32) -> bool {
  return (system.twoSided > 0) & !isFirst & (trial[i] < least[i]);
}

// Makes what the solve has found the next guess, and returns whether that may change the pins.
fn guessAgain(i: u32) -> bool {
  let was = isPinned(i);
  let opening = isFirst & (system.twoSided > 0);
  trial[i] = select(base[i], max(base[i], trial[i]), opening);
  return opening | ((was != isPinned(i)) & (abs(base[i] - least[i]) > TIE * (abs(P[i]) + abs(least[i]))));
}

// ΔP and ΔG within their bounds.
fn bounded(i: u32) -> vec2f {
  let dP = max(base[i], least[i]);
  return vec2f(dP, min(follow[i] * dP - lag[i], max(base[i] - least[i], 0) - G[i] - obstacle.shift));
}
