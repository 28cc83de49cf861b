// Passes the sweeps through a workgroup from one invocation to the next. That moves far fewer values than a scan, which
// is what counts on a software adapter.

var<workgroup> forwards: array<vec2f, INVOCATIONS>;
var<workgroup> backwards: array<f32, INVOCATIONS>;

fn passForward(map: Forward) -> vec2f {
  var entering = vec2f();
  for (var turn = 1u; turn < INVOCATIONS; turn++) {
    let v = vec2f(entering.x, 1);
    let leaving = vec2f(dot(map.spare, v), dot(map.sum, v) + map.keep * entering.y) / dot(map.whole, v);
    if lane + 1 == turn {
      forwards[turn] = leaving;
    }
    workgroupBarrier();
    if lane == turn {
      entering = forwards[turn];
    }
  }
  return entering;
}

fn passBackward(map: vec3f) -> f32 {
  var entering = 0.0;
  for (var turn = INVOCATIONS - 1; turn > 0; turn--) {
    let leaving = map.x + map.y * entering;
    if lane == turn {
      backwards[turn] = select(leaving, max(leaving, map.z), AMERICAN);
    }
    workgroupBarrier();
    if lane + 1 == turn {
      entering = backwards[turn];
    }
  }
  return entering;
}
