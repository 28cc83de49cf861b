// Early exercise, as a condition on the steps of any scheme. src/backends/reference/exercise.ts is its plain statement.

// A node this near its bound, as a share of the numbers involved, may be pinned or not.
const TIE = 1e-6;

var<private> obstacle: Obstacle;
var<private> moneyness: array<f32, NODES>;
// The least ΔP allowed, and a guess at ΔP before that bound acts.
var<private> least: array<f32, NODES>;
var<private> trial: array<f32, NODES>;

fn setBounds() {
  for (var i = 0u; i < NODES; i++) {
    least[i] = opaque(obstacle.slope * moneyness[i] + min(moneyness[i], 0) + obstacle.level) - P[i];
    trial[i] = now.ratio * lastP[i] + obstacle.rise;
  }
}

// Where Q is expected to end on its bound, that replaces its equation. `follow` is then 1 and `lag` is ΔQ.
fn holdsFrozen(reaction: Reaction, guess: f32, bound: f32, leastQ: f32) -> bool {
  return (1 - reaction.follow) * max(guess, bound) + reaction.lag < leastQ;
}

fn isPinned(guess: f32, bound: f32) -> bool {
  return (system.twoSided > 0) & (guess < bound);
}

// Whether the solve has clearly found otherwise than was guessed.
fn isUnexpected(free: f32, guess: f32, bound: f32, value: f32) -> bool {
  let isClear = abs(free - bound) > TIE * (abs(value) + abs(bound));
  return isClear & (isPinned(free, bound) != isPinned(guess, bound));
}

// ΔP and ΔG within their bounds, from ΔP before its own acts.
fn bounded(free: f32, bound: f32, gap: f32, follow: f32, lag: f32) -> vec2f {
  let dP = max(free, bound);
  return vec2f(dP, min(follow * dP - lag, max(free - bound, 0) - gap - obstacle.shift));
}
