// Lets a workgroup share one system. Each sweep of Thomas's algorithm is a chain of maps from one node to the next. An
// invocation composes those of its own nodes, a parallel scan composes the invocations', and each then knows what the
// sweep brings to it. Unlike cyclic reduction, this keeps the order of the sweeps, which early exercise needs.

// The forward sweep takes (x, y) to (spare·v, (sum·v + keep·y))/(whole·v), where v = (x, 1).
struct Forward {
  spare: vec2f,
  whole: vec2f,
  sum: vec2f,
  keep: f32,
}

// Two halves used in turn, so that one barrier an exchange is enough. An index that wraps round does no harm, since the
// map of an end node ignores what it is given.
var<workgroup> forwards: array<Forward, 2 * INVOCATIONS>;
// The backward sweep takes ΔP to max(x + y·ΔP, z).
var<workgroup> backwards: array<vec3f, 2 * INVOCATIONS>;
var<workgroup> edges: array<vec2f, INVOCATIONS>;

fn normalised(map: Forward) -> Forward {
  let scale = 1 / (map.whole.x + map.whole.y);
  return Forward(map.spare * scale, map.whole * scale, map.sum * scale, map.keep * scale);
}

fn scanForward(scale: f32) -> vec2f {
  var map = Forward(vec2f(1, 0), vec2f(0, 1), vec2f(), 1);
  for (var i = 0u; i < NODES; i++) {
    var row = vec4f(scale * lower[i], scale * upper[i], link[i], base[i]);
    if PINS {
      row = select(row, vec4f(0, 0, 1, least[i]), isPinned(trial[i], least[i]));
    }
    let spare = row.z * map.whole + row.x * map.spare;
    map = Forward(spare, spare + row.y * map.whole, row.w * map.whole + row.x * map.sum, row.x * map.keep);
    // Two rows together stay far within the range of f32.
    if i % 2 == 1 || i == NODES - 1 {
      map = normalised(map);
    }
  }
  for (var i = 0u; i < ROUNDS; i++) {
    const half = (i % 2) * INVOCATIONS;
    forwards[half + lane] = map;
    workgroupBarrier();
    let first = forwards[half + (lane - (1u << i)) % INVOCATIONS];
    map = normalised(Forward(
      map.spare.x * first.spare + map.spare.y * first.whole,
      map.whole.x * first.spare + map.whole.y * first.whole,
      map.sum.x * first.spare + map.sum.y * first.whole + map.keep * first.sum,
      map.keep * first.keep,
    ));
  }
  const half = (ROUNDS % 2) * INVOCATIONS;
  forwards[half + lane].sum = vec2f(map.spare.y, map.sum.y) / map.whole.y;
  workgroupBarrier();
  return forwards[half + (lane - 1) % INVOCATIONS].sum;
}

fn composed(after: vec3f, first: vec3f) -> vec3f {
  var map = vec3f(after.x + after.y * first.x, after.y * first.y, 0);
  if AMERICAN {
    map.z = max(after.x + after.y * first.z, after.z);
  }
  return map;
}

fn scanBackward() -> f32 {
  var map = vec3f(0, 1, -HUGE);
  for (var i = 0u; i < NODES; i++) {
    const k = NODES - 1 - i;
    var row = vec3f(base[k], link[k], 0);
    if AMERICAN {
      row.z = least[k];
    }
    map = composed(row, map);
  }
  for (var i = 0u; i < ROUNDS; i++) {
    const half = (i % 2) * INVOCATIONS;
    backwards[half + lane] = map;
    workgroupBarrier();
    map = composed(map, backwards[half + (lane + (1u << i)) % INVOCATIONS]);
  }
  const half = (ROUNDS % 2) * INVOCATIONS;
  backwards[half + lane].x = select(map.x, max(map.x, map.z), AMERICAN);
  workgroupBarrier();
  return backwards[half + (lane + 1) % INVOCATIONS].x;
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
