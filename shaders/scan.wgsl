// Passes the sweeps through a workgroup by parallel scans, in log₂(INVOCATIONS) rounds.

// Two halves used in turn, so that one barrier an exchange is enough. An index that wraps round does no harm, since the
// map of an end node ignores what it is given.
var<workgroup> forwards: array<Forward, 2 * INVOCATIONS>;
var<workgroup> backwards: array<vec3f, 2 * INVOCATIONS>;

fn passForward(own: Forward) -> vec2f {
  var map = own;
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

fn passBackward(own: vec3f) -> f32 {
  var map = own;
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
