// The paper's Scheme 1: implicit diffusion, explicit reaction. First order in time.
// src/backends/reference/imex.ts is its plain statement.

fn discretise(rates: Rates) -> Reaction {
  unsound |= rates.freeze + rates.thaw > 2;
  return Reaction(rates.pushP, 0, 1, rates.pushQ);
}

fn checkChange(change: f32) {}
