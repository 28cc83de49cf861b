// Solves a step again until the scheme and the step condition are both content.

// Returns whether anything has moved.
fn reviewStep() -> bool {
  var largest = 0.0;
  var surprised = false;
  for (var i = 0u; i < NODES; i++) {
    var change = follow[i] * base[i] - lag[i];
    if AMERICAN {
      change = bounded(base[i], least[i], G[i], follow[i], lag[i]).y;
      surprised |= isUnexpected(base[i], trial[i], least[i], P[i]);
      trial[i] = base[i];
    }
    let next = review(x[i], G[i], change);
    x[i] = next.x;
    largest = max(largest, next.y);
  }
  return surprised | (largest >= system.settled);
}

fn iterate(index: u32) {
  var moving = true;
  for (var iteration = 1u; iteration <= MAX_ITERATIONS && moving; iteration++) {
    solveRows();
    if COOPERATIVE {
      moving = anyOf(reviewStep() & !unsound, index * MAX_ITERATIONS + iteration);
    }
    if !COOPERATIVE {
      moving = reviewStep() & !unsound;
    }
  }
  unsound |= moving;
}
