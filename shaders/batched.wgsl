// A system to each invocation, marched from start to end in one dispatch.

@compute @workgroup_size(INVOCATIONS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  // Spare invocations repeat the last system, and write what its own does.
  let index = min(id.x, dispatch.count - 1);
  load(index);
  let steps = march(index);
  results[dispatch.outcomes + index] = fromOutcome(Outcome(select(steps, -1, unsound), stiffness));
}
