// What the paper's two schemes share. P and Q stand for its R0 and R1 here.

// What the far boundary's condition asks of P.
var<private> farValue: f32;

// The reaction at the old level, over one step: its two rates Δτ·aE and Δτ·c/E, and what it adds to P and to Q.
struct Rates {
  freeze: f32,
  thaw: f32,
  pushP: f32,
  pushQ: f32,
}

fn beginStep() {
  let exponent = clamp(-system.drift * (now.tau - now.length), -LARGEST_X, LARGEST_X);
  farValue = -system.farSize * expm1(exponent, exp(exponent));
}

// These schemes take thousands of nearly equal steps, whose rounding errors would add up. What one step loses in its
// sum is handed to the next.
fn memory(value: f32, increment: f32) -> f32 {
  return increment - opaque(opaque(value + increment) - value);
}

fn react(i: u32) -> Reaction {
  let exponent = clamp(system.gamma * G[i], -LARGEST_X, LARGEST_X);
  let E = exp(exponent);
  let growth = expm1(exponent, E);
  let freeze = now.length * system.a * E;
  let thaw = now.length * system.c / E;
  stiffness = select(max(stiffness, max(freeze, thaw)), stiffness, unsound);
  unsound |= abs(exponent) >= LARGEST_X;
  let pushP = now.length * (system.d0 - system.a * growth) / system.gamma + lastP[i];
  var reaction = discretise(Rates(freeze, thaw, pushP, thaw * growth / system.gamma + (lastP[i] - lastG[i])));
  // The optional conditions on the end nodes.
  let node = lane * NODES + i;
  let isFar = f32(node) == system.farNode;
  let isSet = isFar | (f32(node) == system.nearNode);
  reaction.push = select(reaction.push, select(0, farValue, isFar) - P[i], isSet);
  reaction.pull = select(reaction.pull, 0, isSet);
  return reaction;
}

// They linearise round the old level alone.
fn beginNode(i: u32) {}

fn review(i: u32, change: f32) -> f32 {
  return 0;
}

fn endStep() {}
