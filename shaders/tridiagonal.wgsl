// Solves the workgroup's system for dP: Thomas's algorithm within each invocation, then parallel cyclic reduction
// (PCR) across their last nodes, after Giles, László and Reguly. A row is kept as its two couplings and the excess of
// its diagonal over them. None is negative, so no pivot involves a subtraction, however stiff the diffusion.

// y = base + left·(y to the left) + right·(y to the right), where left + right + spare = 1.
struct Row {
  base: f32,
  left: f32,
  right: f32,
  spare: f32,
}

// Two halves used in turn, so that one barrier an exchange is enough.
var<workgroup> rows: array<Row, 2 * INVOCATIONS>;
var<workgroup> heads: array<vec3f, INVOCATIONS>;
var<workgroup> pairs: array<vec2f, INVOCATIONS>;
var<workgroup> ends: array<f32, INVOCATIONS>;

fn normalised(row: Row) -> Row {
  let pivot = 1 / (row.spare + row.left + row.right);
  return Row(row.base * pivot, row.left * pivot, row.right * pivot, row.spare * pivot);
}

// Solves for one unknown an invocation. Each round doubles the distance to the unknowns that a row still involves.
fn reduceCyclically(start: Row) -> f32 {
  var row = normalised(start);
  for (var i = 0u; i < ROUNDS; i++) {
    let half = (i % 2) * INVOCATIONS;
    rows[half + lane] = row;
    workgroupBarrier();
    // An index that wraps round meets a coupling of zero.
    let a = rows[half + (lane - (1u << i)) % INVOCATIONS];
    let b = rows[half + (lane + (1u << i)) % INVOCATIONS];
    row = normalised(Row(
      row.base + row.left * a.base + row.right * b.base,
      row.left * a.left,
      row.right * b.right,
      row.spare + row.left * a.spare + row.right * b.spare,
    ));
  }
  // What is left is pairs, half a workgroup apart, which need less to be exchanged.
  pairs[lane] = vec2f(row.base, row.spare);
  workgroupBarrier();
  let other = pairs[lane ^ (INVOCATIONS / 2)];
  let coupling = row.left + row.right;
  return (row.base + coupling * other.x) / (row.spare + coupling * other.y);
}

fn solveTridiagonal(step: f32) {
  // Going right, each node comes to depend on the next node and on the last node of the invocation to the left.
  var swept: array<Row, NODES>;
  var row = Row(0, 1, 0, 0);
  // The first node in terms of the node reached. Its base also carries the slope of P across the border.
  var head = Row(P[0] - leftP, 0, 1, 0);
  var below = P[0] - leftP;
  for (var i = 0u; i < NODES; i++) {
    let l = step * lower[i];
    let u = step * upper[i];
    let above = P[min(i + 1, NODES - 1)] - P[i];
    let rhs = push[i] + (step * source[i] + (u * above - l * below));
    below = above;
    row = Row(rhs + l * row.base, l * row.left, u, excess[i] + l * row.spare);
    if i < NODES - 1 {
      row = normalised(row);
      swept[i] = row;
      head = Row(head.base + head.right * row.base, 0, head.right * row.right, head.spare + head.right * row.spare);
    }
  }

  heads[lane] = vec3f(head.base, head.right, head.spare);
  workgroupBarrier();
  let next = row.right * heads[(lane + 1) % INVOCATIONS];
  // A fused multiply-add would round P differently from its copy in the next invocation.
  var y = opaque(reduceCyclically(Row(row.base + next.x, row.left, next.y, row.spare + next.z)));
  ends[lane] = y;
  workgroupBarrier();
  dLeftP = ends[(lane - 1) % INVOCATIONS];

  for (var i = 0u; i < NODES; i++) {
    let k = NODES - 1 - i;
    if i > 0 {
      y = swept[k].base + swept[k].left * dLeftP + swept[k].right * y;
    }
    dP[k] = y;
  }
}
