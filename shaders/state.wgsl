// What an invocation holds: NODES consecutive nodes of one system. If COOPERATIVE, the workgroup's INVOCATIONS share
// that system; if not, each has a whole system of its own.
// src/backends/gpu/shader.ts defines the constants and the structs of the buffers' rows. It resolves each `if` on a
// constant, and unrolls every loop up to NODES or ROUNDS, so these arrays are registers. Such a loop is one call of a
// function, which keeps the text short and quick to translate.

@group(0) @binding(0) var<uniform> dispatch: Pass;
// The systems, the meshes and, under early exercise, the steps and obstacles.
@group(0) @binding(1) var<storage, read> tables: array<vec4f>;
// The outcomes and the samples.
@group(0) @binding(2) var<storage, read_write> results: array<vec2f>;
// By system and node, between the dispatches of a long march: P, G, lastP, lastG.
@group(0) @binding(3) var<storage, read_write> saved: array<vec4f>;

var<private> system: System;
var<private> now: Step;
// The invocation's place among those of its system.
var<private> lane: u32;
var<private> unsound: bool;
var<private> stiffness: f32;

// The operator. Nodes past the end of the mesh have none.
var<private> lower: array<f32, NODES>;
var<private> upper: array<f32, NODES>;
var<private> source: array<f32, NODES>;

// P, the gap G = P − Q, and the scheme's memory of the last step taken.
var<private> P: array<f32, NODES>;
var<private> G: array<f32, NODES>;
var<private> lastP: array<f32, NODES>;
var<private> lastG: array<f32, NODES>;
// P at the nodes on either side of the invocation's.
var<private> beside: vec2f;
// Where each node's reaction is linearised, as a value of γ·G.
var<private> x: array<f32, NODES>;

// Elimination leaves ΔP[i] = base + link·ΔP[i + 1] and ΔG = follow·ΔP − lag. Back substitution leaves ΔP in base.
var<private> base: array<f32, NODES>;
var<private> link: array<f32, NODES>;
var<private> follow: array<f32, NODES>;
var<private> lag: array<f32, NODES>;

// A node's equations with Q eliminated: ΔP = length·L(P + ΔP) + push − pull·ΔG and ΔG = follow·ΔP − lag.
struct Reaction {
  push: f32,
  pull: f32,
  follow: f32,
  lag: f32,
}

// Products of exp(x) stay within f32 up to here.
const LARGEST_X = 60.0;
const HUGE = 1e30;

// exp(x) − 1, given exp(x). Near 0 the subtraction would lose every digit, so there it is a series.
fn expm1(x: f32, exponential: f32) -> f32 {
  let series = 1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720))));
  return select(exponential - 1, x + x * x * series, abs(x) < 0.35);
}

// Hides a value from a compiler that would fuse or cancel the operations round it.
// No mesh has 2³¹ nodes, so no bit changes.
fn opaque(value: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(value) ^ (dispatch.nodes >> 31));
}
