// Solves a step again until the scheme and the step condition are both content.

// The largest move of a point of linearisation, or HUGE if the pins have changed.
var<private> moved: f32;

fn substituteAndReview(i: u32, next: f32) -> f32 {
  let dP = substitute(i, next);
  moved = max(moved, review(i, changeAt(i).y));
  if AMERICAN {
    moved = select(moved, HUGE, guessAgain(i));
  }
  return dP;
}

fn iterate(index: u32) {
  var moving = true;
  for (var iteration = 1u; iteration <= MAX_ITERATIONS && moving; iteration++) {
    if AMERICAN {
      isFirst = iteration == 1;
    }
    var next = eliminateRows();
    moved = 0;
    for (var i = 0u; i < NODES; i++) {
      next = substituteAndReview(NODES - 1 - i, next);
    }
    if COOPERATIVE {
      moving = anyOf((moved >= system.settled) & !unsound, index * MAX_ITERATIONS + iteration);
    }
    if !COOPERATIVE {
      moving = (moved >= system.settled) & !unsound;
    }
  }
  unsound |= moving;
}
