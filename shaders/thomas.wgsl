// Solves a step's tridiagonal system by Thomas's algorithm. A row is kept as its two couplings and the excess of its
// diagonal over them. None is negative, so no pivot involves a subtraction, however stiff the diffusion.
// Under early exercise the back substitution goes on from each node's bounded value, after Brennan and Schwartz.

// Leaves each row's right side in base and its excess in link.
fn stateRows(scale: f32) {
  var behind = P[0] - beside.x;
  for (var i = 0u; i < NODES; i++) {
    var reaction = react(lane * NODES + i, P[i], G[i], lastP[i], lastG[i], x[i]);
    follow[i] = reaction.follow;
    lag[i] = reaction.lag;
    if AMERICAN {
      let leastQ = least[i] + G[i] + obstacle.shift;
      let held = holdsFrozen(reaction, trial[i], least[i], leastQ);
      lag[i] = select(reaction.lag, -HUGE, held);
      reaction.follow = select(reaction.follow, 1, held);
      reaction.lag = select(reaction.lag, leastQ, held);
    }
    let ahead = select(P[min(i + 1, NODES - 1)], beside.y, i == NODES - 1) - P[i];
    base[i] = scale * (source[i] + (upper[i] * ahead - lower[i] * behind)) + (reaction.push + reaction.pull * reaction.lag);
    link[i] = 1 + reaction.pull * reaction.follow;
    behind = ahead;
  }
}

fn solveRows() {
  let scale = now.length * system.diffusion;
  stateRows(scale);
  // The row before, as ΔP = y + (1 − x)·(the next ΔP).
  var swept = vec2f();
  if COOPERATIVE {
    swept = scanForward(scale);
  }
  for (var i = 0u; i < NODES; i++) {
    let l = scale * lower[i];
    let u = scale * upper[i];
    let gathered = link[i] + l * swept.x;
    let pivot = 1 / (gathered + u);
    swept = vec2f(gathered, base[i] + l * swept.y) * pivot;
    base[i] = swept.y;
    link[i] = u * pivot;
    if PINS {
      swept = select(swept, vec2f(1, least[i]), isPinned(trial[i], least[i]));
    }
  }
  var next = 0.0;
  if COOPERATIVE {
    next = scanBackward();
  }
  for (var i = 0u; i < NODES; i++) {
    const k = NODES - 1 - i;
    next = base[k] + link[k] * next;
    base[k] = next;
    if AMERICAN {
      next = max(next, least[k]);
    }
  }
}
