// The paper's Scheme 2: backward Euler with the reaction linearised round the old level. First order in time.
// src/backends/reference/linearised.ts is its plain statement.

// Past this g, 1 + g says nothing of exp(g).
const LARGEST_CHANGE = 3.0;

fn discretise(rates: Rates) -> Reaction {
  let follow = 1 / (1 + rates.thaw);
  return Reaction(rates.pushP, rates.freeze, follow, follow * rates.pushQ);
}

fn checkChange(change: f32) {
  unsound |= abs(system.gamma * change) > LARGEST_CHANGE;
}
