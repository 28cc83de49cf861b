// One step of any scheme. A scheme's file supplies beginStep, beginNode, react, review, checkChange, memory and endStep.

fn prepare(i: u32) {
  if AMERICAN {
    setBound(i);
  }
  if ITERATES {
    beginNode(i);
  }
}

fn accept(i: u32) {
  let change = changeAt(i);
  checkChange(change.y);
  lastP[i] = memory(P[i], change.x);
  lastG[i] = memory(G[i], change.y);
  P[i] += change.x;
  G[i] += change.y;
}

fn substituteAndAccept(i: u32, next: f32) -> f32 {
  let dP = substitute(i, next);
  accept(i);
  return dP;
}

fn takeStep(index: u32) {
  if COOPERATIVE {
    exchangeEdges();
  }
  beginStep();
  if PREPARES {
    for (var i = 0u; i < NODES; i++) {
      prepare(i);
    }
  }
  if ITERATES {
    iterate(index);
    for (var i = 0u; i < NODES; i++) {
      accept(i);
    }
  }
  if !ITERATES {
    var next = eliminateRows();
    for (var i = 0u; i < NODES; i++) {
      next = substituteAndAccept(NODES - 1 - i, next);
    }
  }
  endStep();
}
