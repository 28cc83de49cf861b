// What a workgroup holds: one system, NODES consecutive nodes to each of its INVOCATIONS invocations.
// The host defines the constants, and unrolls every loop up to NODES or ROUNDS, so these arrays are registers.
// src/backends/backend.ts and src/numerics describe the tables.

struct Step {
  tau: f32,
  length: f32,
  carry: f32,
  ratio: f32,
}

struct Pass {
  nodes: u32,
  width: u32,
  slices: u32,
  zeroNear: u32,
  paperFar: u32,
  // A long march is split over several dispatches. This one takes the steps from `start` up to `end`, and the next
  // slice to record is `slice`.
  start: u32,
  end: u32,
  slice: u32,
  // The fields of a Step. A step after which a slice is recorded has its tau negated.
  schedule: array<vec4f, PASS_STEPS>,
}

struct System {
  diffusion: f32,
  a: f32,
  c: f32,
  gamma: f32,
  d0: f32,
  gap: f32,
  m0: f32,
  m1: f32,
  settled: f32,
  drift: f32,
  farSize: f32,
  mesh: f32,
  first: f32,
}

// Overflow gives no Inf or NaN that could be relied on, and a driver may end a loop early, so both are reported here.
struct Status {
  steps: atomic<u32>,
  unsound: atomic<u32>,
  // The bits of an f32 that is not negative, which sort as the number does.
  stiffness: atomic<u32>,
}

@group(0) @binding(0) var<uniform> job: Pass;
// By mesh and node: lower, upper, source, initial.
@group(0) @binding(1) var<storage, read> meshes: array<vec4f>;
@group(0) @binding(2) var<storage, read> systems: array<System>;
@group(0) @binding(3) var<storage, read_write> values: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> statuses: array<Status>;
// By system and node, between dispatches: P, G, lastP, lastG.
@group(0) @binding(5) var<storage, read_write> saved: array<vec4f>;

var<private> system: System;
var<private> lane: u32;
var<private> unsound: bool;
var<private> stiffness: f32;

// The operator, times ½σ². Nodes past the end of the mesh have none.
var<private> lower: array<f32, NODES>;
var<private> upper: array<f32, NODES>;
var<private> source: array<f32, NODES>;

// P, the gap G = P − Q, and the scheme's memory of the last step taken.
var<private> P: array<f32, NODES>;
var<private> G: array<f32, NODES>;
var<private> lastP: array<f32, NODES>;
var<private> lastG: array<f32, NODES>;
// A copy of P at the last node of the invocation to the left.
var<private> leftP: f32;
// P at the far end of the mesh, at the start.
var<private> farP: f32;

// With Q eliminated, a node's equations are  excess·ΔP = step·L(P + ΔP) + push  and  ΔG = follow·ΔP − lag.
var<private> excess: array<f32, NODES>;
var<private> push: array<f32, NODES>;
var<private> follow: array<f32, NODES>;
var<private> lag: array<f32, NODES>;

// Their solution, and that for leftP.
var<private> dP: array<f32, NODES>;
var<private> dLeftP: f32;

// Products of exp(x) stay within f32 up to here.
const LARGEST_X = 60.0;

// exp(x) − 1, given exp(x). Near 0 the subtraction would lose every digit, so there it is a series.
fn expm1(x: f32, exponential: f32) -> f32 {
  let series = 1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720))));
  return select(exponential - 1, x + x * x * series, abs(x) < 0.35);
}

// Hides a value from a compiler that would fuse or cancel the operations round it.
// No mesh has 2³¹ nodes, so no bit changes.
fn opaque(value: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(value) ^ (job.nodes >> 31));
}
