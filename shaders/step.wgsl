// One step of any scheme. A scheme's file supplies beginStep, react, review, isSound and memory.

fn accept() {
  for (var i = 0u; i < NODES; i++) {
    var change = vec2f(base[i], follow[i] * base[i] - lag[i]);
    if AMERICAN {
      change = bounded(base[i], least[i], G[i], follow[i], lag[i]);
    }
    unsound |= !isSound(change.y);
    lastP[i] = memory(P[i], change.x);
    lastG[i] = memory(G[i], change.y);
    P[i] += change.x;
    G[i] += change.y;
  }
}

fn takeStep(index: u32) {
  if COOPERATIVE {
    exchangeEdges();
  }
  if AMERICAN {
    setBounds();
  }
  beginStep();
  if !ITERATES {
    solveRows();
  }
  if ITERATES {
    iterate(index);
  }
  accept();
}
