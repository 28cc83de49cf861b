// The paper's Scheme 2: backward Euler with the reaction linearised round the old level. First order in time.
// src/backends/reference/linearised.ts is its plain statement.

// Past this g, 1 + g says nothing of exp(g).
const LARGEST_CHANGE = 3.0;

fn solveStep(step: Step, index: u32) {
  for (var i = 0u; i < NODES; i++) {
    let reaction = react(G[i], step.length);
    follow[i] = 1 / (1 + reaction.thaw);
    lag[i] = follow[i] * reaction.pushQ;
    push[i] = reaction.pushP + reaction.freeze * lag[i];
    excess[i] = 1 + reaction.freeze * follow[i];
  }
  completeStep(step);
  for (var i = 0u; i < NODES; i++) {
    unsound |= abs(system.gamma * (follow[i] * dP[i] - lag[i])) > LARGEST_CHANGE;
  }
}
