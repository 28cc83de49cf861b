// Reads a European solve at its points. src/engine/batch/point-run.ts describes the arguments.
import {
  CHANNEL_FROZEN_SLOPE,
  CHANNEL_SIZE,
  CHANNEL_SLOPE,
  COORDINATES_CELLS,
  COORDINATES_LOG,
  COORDINATES_SPOT,
  MOST_NODES,
  OFF_MESH,
  PENDING,
  PIECE_END,
  PIECE_SIZE,
  PIECE_START,
  PIECE_STRIKE,
  TIME_RATE_GAIN,
  TIME_SIZE,
} from '../generated/layout';
import { field } from './memory';
import { coordinateOf, kind, nodeAbove, nodeCount, nodes, setMesh } from './mesh';
import { readPolynomial, request } from './polynomial';
import { beginSolve, cover } from './slice';

/** The paper's meshes are read by cubics. */
const PAPER_NODES = 4;

/** The rows for the second side of a strike. */
const OTHER = memory.data(16 * CHANNEL_SIZE, 16);

let pieces: usize = 0;
let times: usize = 0;
let refinement: f64 = 1;
let shift: f64 = 0;
let channels = 0;
/** The nodes of the request's piece. */
let start = 0;
let end = 0;

export function freeMemory(): usize {
  return __heap_base;
}

export function setLevel(
  nodesAt: usize,
  count: i32,
  coordinates: i32,
  cellsPerPlace: f64,
  firstPlace: f64,
  piecesAt: usize,
  operator: usize,
  timesAt: usize,
): void {
  setMesh(nodesAt, count, coordinates);
  refinement = cellsPerPlace;
  shift = firstPlace;
  pieces = piecesAt;
  request.piece = 0;
  request.operator = operator;
  times = timesAt;
}

export function setChannels(count: i32, withDoubts: bool, isPaper: bool): void {
  channels = count;
  request.hasGreeks = count > CHANNEL_SLOPE;
  request.hasFrozenGreeks = count > CHANNEL_FROZEN_SLOPE;
  request.withDoubts = withDoubts;
  request.isPaper = isPaper;
}

export function setSolve(samples: usize, double: bool, first: i32, width: i32, diffusion: f64, gamma: f64): void {
  beginSolve(samples, double, first, width, gamma);
  request.diffusion = diffusion;
}

/** Chooses the nodes round `next` that lie in a piece. Long polynomials that lean amplify rounding. */
function choose(piece: usize, next: i32): void {
  if (piece !== request.piece) {
    request.piece = piece;
    start = <i32>field(piece, PIECE_START);
    end = <i32>field(piece, PIECE_END);
  }
  const most = next - start >= 2 && end - next >= 2 ? MOST_NODES : MOST_NODES - 2;
  request.size = min(kind === COORDINATES_SPOT ? PAPER_NODES : most, end - start);
  request.first = max(start, min(next - (request.size >> 1), end - request.size));
}

/** On a strike, takes the mean of the side that has been read and the other. */
function addSide(values: usize, roughness: usize, noise: usize): void {
  request.values = OTHER;
  request.roughness = OTHER + 8 * CHANNEL_SIZE;
  request.noise = OTHER + 12 * CHANNEL_SIZE;
  readPolynomial();
  for (let k = 0; k < channels; k++) {
    store<f64>(values + 8 * k, (field(values, k) + field(request.values, k)) / 2);
    store<f32>(roughness + 4 * k, load<f32>(roughness + 4 * k) + load<f32>(request.roughness + 4 * k));
    store<f32>(noise + 4 * k, (load<f32>(noise + 4 * k) + load<f32>(request.noise + 4 * k)) / 2);
  }
}

/**
 * Never interpolates across a strike, where q keeps the payoff's kink or jump for ever.
 * @returns whether the mesh says anything of the spot
 */
function readPoint(time: usize, freeze: f64): bool {
  const spot = request.spot;
  if (spot < field(nodes, 0) || spot > field(nodes, nodeCount - 1)) {
    memory.fill(request.values, 0, 8 * channels);
    memory.fill(request.roughness, 0, 4 * channels);
    memory.fill(request.noise, 0, 4 * channels);
    return kind !== COORDINATES_SPOT;
  }
  let piece = pieces;
  while (field(piece, PIECE_STRIKE) < spot) piece += 8 * PIECE_SIZE;
  const next = nodeAbove(spot, request.coordinate);
  choose(piece, next);
  const isNode = !request.hasGreeks && field(nodes, next) === spot && next < end;
  if (isNode) {
    request.first = next;
    request.size = 1;
    request.coordinate = coordinateOf(next);
  }
  if (request.size < 1) return false;
  cover(request.first, request.size, time, freeze);
  readPolynomial();
  if (isNode || field(piece, PIECE_STRIKE) !== spot) return true;
  choose(piece + 8 * PIECE_SIZE, next);
  if (request.size < 1) return false;
  cover(request.first, request.size, time, freeze);
  addSide(request.values, request.roughness, request.noise);
  return true;
}

/** Reads those of `count` points that are pending. Returns how many of them it has marked as off the mesh. */
export function readPoints(
  count: i32,
  states: usize,
  spots: usize,
  logs: usize,
  places: usize,
  numbers: usize,
  freezes: usize,
  values: usize,
  roughness: usize,
  noise: usize,
): i32 {
  let missed = 0;
  for (let point = 0; point < count; point++) {
    if (load<u8>(states + point) !== PENDING) continue;
    const number = load<i32>(numbers + 4 * point);
    const time = times + 8 * TIME_SIZE * number;
    request.spot = field(spots, point);
    request.log = field(logs, point);
    request.coordinate =
      kind === COORDINATES_CELLS
        ? field(places, point) * refinement - shift
        : kind === COORDINATES_LOG
          ? request.log
          : request.spot;
    request.rateGain = field(time, TIME_RATE_GAIN);
    request.values = values + 8 * channels * point;
    request.roughness = roughness + 4 * channels * point;
    request.noise = noise + 4 * channels * point;
    if (readPoint(time, request.hasGreeks ? field(freezes, number) : 0)) continue;
    store<u8>(states + point, OFF_MESH);
    missed++;
  }
  return missed;
}
