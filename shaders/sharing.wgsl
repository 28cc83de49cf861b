// Lets a workgroup share one system. Each sweep of Thomas's algorithm is a chain of maps from one node to the next. An
// invocation composes those of its own nodes, and from the others' it learns what the sweep brings to it. Unlike cyclic
// reduction, this keeps the order of the sweeps, which early exercise needs.

// The forward sweep takes (x, y) to (spare·v, (sum·v + keep·y))/(whole·v), where v = (x, 1).
struct Forward {
  spare: vec2f,
  whole: vec2f,
  sum: vec2f,
  keep: f32,
}

var<workgroup> edges: array<vec2f, INVOCATIONS>;

fn normalised(map: Forward) -> Forward {
  let share = 1 / (map.whole.x + map.whole.y);
  return Forward(map.spare * share, map.whole * share, map.sum * share, map.keep * share);
}

// States the row, and adds it to the map of those before.
fn extendForward(i: u32, map: Forward) -> Forward {
  stateRow(i);
  var row = vec4f(scale * lower[i], scale * upper[i], link[i], base[i]);
  if PINS {
    row = select(row, vec4f(0, 0, 1, least[i]), isPinned(i));
  }
  let spare = row.z * map.whole + row.x * map.spare;
  return normalised(Forward(spare, spare + row.y * map.whole, row.w * map.whole + row.x * map.sum, row.x * map.keep));
}

fn enterForward() -> vec2f {
  var map = Forward(vec2f(1, 0), vec2f(0, 1), vec2f(), 1);
  for (var i = 0u; i < NODES; i++) {
    map = extendForward(i, map);
  }
  return passForward(map);
}

// The backward sweep takes ΔP to max(x + y·ΔP, z).
fn composed(after: vec3f, first: vec3f) -> vec3f {
  var map = vec3f(after.x + after.y * first.x, after.y * first.y, 0);
  if AMERICAN {
    map.z = max(after.x + after.y * first.z, after.z);
  }
  return map;
}

fn extendBackward(i: u32, map: vec3f) -> vec3f {
  var row = vec3f(base[i], link[i], 0);
  if AMERICAN {
    row.z = least[i];
  }
  return composed(row, map);
}

fn enterBackward() -> f32 {
  var map = vec3f(0, 1, -HUGE);
  for (var i = 0u; i < NODES; i++) {
    map = extendBackward(NODES - 1 - i, map);
  }
  return passBackward(map);
}

fn exchangeEdges() {
  edges[lane] = vec2f(P[0], P[NODES - 1]);
  workgroupBarrier();
  beside = vec2f(edges[(lane - 1) % INVOCATIONS].y, edges[(lane + 1) % INVOCATIONS].x);
}

// The number of the last vote in which some invocation said yes.
var<workgroup> lastYes: atomic<u32>;

// Whether any invocation says yes. Each vote has a new number, above 0.
fn anyOf(yes: bool, vote: u32) -> bool {
  if yes {
    atomicStore(&lastYes, vote);
  }
  return workgroupUniformLoad(&lastYes) == vote;
}
