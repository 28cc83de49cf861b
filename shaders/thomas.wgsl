// Solves a step's tridiagonal system by Thomas's algorithm. A row is kept as its two couplings and the excess of its
// diagonal over them. None is negative, so no pivot involves a subtraction, however stiff the diffusion.
// Under early exercise the back substitution goes on from each node's bounded value, after Brennan and Schwartz.

// ½σ² times the step's length.
var<private> scale: f32;

// Leaves the row's right side in base and its excess in link.
fn stateRow(i: u32) {
  var reaction = react(i);
  follow[i] = reaction.follow;
  lag[i] = reaction.lag;
  if AMERICAN {
    reaction = holdFrozen(i, reaction);
  }
  let behind = P[i] - select(P[max(i, 1) - 1], beside.x, i == 0);
  let ahead = select(P[min(i + 1, NODES - 1)], beside.y, i == NODES - 1) - P[i];
  let spread = source[i] + (upper[i] * ahead - lower[i] * behind);
  base[i] = scale * spread + (reaction.push + reaction.pull * reaction.lag);
  link[i] = 1 + reaction.pull * reaction.follow;
}

// `before` is the row before, as ΔP = y + (1 − x)·(the next ΔP). Returns this row in the same form.
fn eliminate(i: u32, before: vec2f) -> vec2f {
  if !COOPERATIVE {
    stateRow(i);
  }
  let l = scale * lower[i];
  let u = scale * upper[i];
  let gathered = link[i] + l * before.x;
  let pivot = 1 / (gathered + u);
  var swept = vec2f(gathered, base[i] + l * before.y) * pivot;
  base[i] = swept.y;
  link[i] = u * pivot;
  if PINS {
    swept = select(swept, vec2f(1, least[i]), isPinned(i));
  }
  return swept;
}

// Leaves ΔP in base, before any bound acts, and returns it after.
fn substitute(i: u32, next: f32) -> f32 {
  base[i] += link[i] * next;
  var dP = base[i];
  if AMERICAN {
    dP = max(dP, least[i]);
  }
  return dP;
}

// ΔP and ΔG
fn changeAt(i: u32) -> vec2f {
  var change = vec2f(base[i], follow[i] * base[i] - lag[i]);
  if AMERICAN {
    change = bounded(i);
  }
  return change;
}

// Returns ΔP at the node after the invocation's last.
fn eliminateRows() -> f32 {
  scale = now.length * system.diffusion;
  var swept = vec2f();
  if COOPERATIVE {
    swept = enterForward();
  }
  for (var i = 0u; i < NODES; i++) {
    swept = eliminate(i, swept);
  }
  var next = 0.0;
  if COOPERATIVE {
    next = enterBackward();
  }
  return next;
}
