// The mesh that is being read, and the coordinate in which its polynomials are taken.
import {
  COORDINATES_CELLS,
  COORDINATES_LOG,
  PIECE_FIRST_CORE,
  PIECE_FIRST_LOG,
  PIECE_SCALE,
  PIECE_SECOND_CORE,
  PIECE_SECOND_LOG,
} from '../generated/layout';
import { field } from './memory';

export let nodes: usize = 0;
export let nodeCount = 0;
export let kind = 0;

export function setMesh(nodesAt: usize, count: i32, coordinates: i32): void {
  nodes = nodesAt;
  nodeCount = count;
  kind = coordinates;
}

/** The first node that is not below a spot within the mesh, whose coordinate this is. */
export function nodeAbove(spot: f64, coordinate: f64): i32 {
  const guess = min(max(<i32>ceil(coordinate), 1), nodeCount - 1);
  if (field(nodes, guess - 1) < spot && spot <= field(nodes, guess)) return guess;
  let below = -1;
  for (let left = nodeCount; left > 1; left -= left >> 1) {
    below = select(below + (left >> 1), below, field(nodes, below + (left >> 1)) < spot);
  }
  return below + 1;
}

export function coordinateOf(node: i32): f64 {
  if (kind === COORDINATES_CELLS) return <f64>node;
  return kind === COORDINATES_LOG ? Math.log(field(nodes, node)) : field(nodes, node);
}

/** The derivative in x of asinh(x/core). */
function slopeOf(x: f64, core: f64): f64 {
  return core === Infinity ? 0 : 1 / Math.sqrt(x * x + core * core);
}

/** The coordinate's derivative in S, at a spot whose logarithm is x. */
export function densityAt(piece: usize, spot: f64, x: f64): f64 {
  if (kind !== COORDINATES_CELLS) return kind === COORDINATES_LOG ? 1 / spot : 1;
  const first = slopeOf(x - field(piece, PIECE_FIRST_LOG), field(piece, PIECE_FIRST_CORE));
  const second = slopeOf(x - field(piece, PIECE_SECOND_LOG), field(piece, PIECE_SECOND_CORE));
  return ((first + second) * field(piece, PIECE_SCALE)) / spot;
}

function bendOf(x: f64, core: f64): f64 {
  const slope = slopeOf(x, core);
  return -x * slope * slope * slope;
}

/** Its second derivative. */
export function bendAt(piece: usize, spot: f64, x: f64): f64 {
  if (kind !== COORDINATES_CELLS) return kind === COORDINATES_LOG ? -1 / (spot * spot) : 0;
  const first = bendOf(x - field(piece, PIECE_FIRST_LOG), field(piece, PIECE_FIRST_CORE));
  const second = bendOf(x - field(piece, PIECE_SECOND_LOG), field(piece, PIECE_SECOND_CORE));
  return (((first + second) * field(piece, PIECE_SCALE)) / spot - densityAt(piece, spot, x)) / spot;
}
