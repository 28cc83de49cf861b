// The paper's Scheme 1: implicit diffusion, explicit reaction. First order in time.
// src/backends/reference/imex.ts is its plain statement.

fn solveStep(step: Step, index: u32) {
  for (var i = 0u; i < NODES; i++) {
    let reaction = react(G[i], step.length);
    unsound |= reaction.freeze + reaction.thaw > 2;
    follow[i] = 1;
    lag[i] = reaction.pushQ;
    push[i] = reaction.pushP;
    excess[i] = 1;
  }
  completeStep(step);
}
