/** A spot round which a mesh is dense, over a width of about `core` in ln S. */
export interface Anchor {
  readonly at: number;
  readonly core: number;
}

/**
 * The stretch between two anchors, or beyond the first or last. With x = ln S, its coordinate is
 * ξ = Σ asinh((x − x_k)/core_k) over its one or two anchors, and its cells are equal in ξ.
 */
export class Piece {
  readonly start: number;
  readonly extent: number;
  /** The base cells before this piece, and in it. */
  firstCell = 0;
  cells = 1;
  readonly x1: number;
  readonly core1: number;
  readonly x2: number;
  /** Infinite where there is one anchor. */
  readonly core2: number;

  /** @param from the piece's left end in x, and `to` its right end */
  constructor(anchors: readonly Anchor[], from: number, to: number) {
    const [first, second] = anchors;
    this.x1 = Math.log(first.at);
    this.core1 = first.core;
    this.x2 = second ? Math.log(second.at) : this.x1;
    this.core2 = second ? second.core : Number.POSITIVE_INFINITY;
    this.start = this.coordinate(from);
    this.extent = this.coordinate(to) - this.start;
  }

  /** How many base cells of the whole mesh lie to the left of x. */
  place(x: number): number {
    return this.firstCell + (this.cells * (this.coordinate(x) - this.start)) / this.extent;
  }

  /** Writes `count` spots, whose coordinates lie `offset`, `offset` + 1, … cells into the piece, from `at` on. */
  fill(nodes: Float64Array, at: number, count: number, offset: number): void {
    const { x1, core1, core2 } = this;
    const cell = this.extent / count;
    const growth = Math.exp(cell);
    const gap = this.x2 - x1;
    for (let j = 0, power = Math.exp(this.start + offset * cell); j < count; j++, power *= growth) {
      let sinh = (power - 1 / power) / 2;
      if (core2 < Number.POSITIVE_INFINITY) {
        // With A the first term of ξ, core1·sinh A − core2·sinh(ξ − A) = gap, which is solved for sinh A.
        const along = core1 + (core2 * (power + 1 / power)) / 2;
        const square = core1 * (2 * along - core1) + core2 * core2;
        sinh = (gap * along + core2 * sinh * Math.sqrt(square + gap * gap)) / square;
      }
      nodes[at + j] = Math.exp(x1 + core1 * sinh);
    }
  }

  private coordinate(x: number): number {
    const first = Math.asinh((x - this.x1) / this.core1);
    return this.core2 < Number.POSITIVE_INFINITY ? first + Math.asinh((x - this.x2) / this.core2) : first;
  }
}

/**
 * A coordinate in which a family of meshes is uniform. It is smooth within each piece, and each piece has a whole number
 * of base cells, so the error of every refinement has the same expansion in the cell size.
 */
export class Mapping {
  /** Piece k ends on anchor k. */
  readonly pieces: readonly Piece[];
  readonly cells: number;

  /**
   * @param low the mesh's left end in ln S, and `high` its right end
   * @param cellsFor the base cells of a piece of this extent in ξ
   */
  constructor(
    readonly anchors: readonly Anchor[],
    low: number,
    private readonly high: number,
    cellsFor: (extent: number) => number,
  ) {
    const pieces: Piece[] = [];
    let cells = 0;
    for (let k = 0, from = low; k <= anchors.length; k++) {
      const to = k < anchors.length ? Math.log(anchors[k].at) : high;
      const piece = new Piece(anchors.slice(Math.max(k - 1, 0), k + 1), from, to);
      piece.firstCell = cells;
      piece.cells = cellsFor(piece.extent);
      cells += piece.cells;
      pieces.push(piece);
      from = to;
    }
    this.pieces = pieces;
    this.cells = cells;
  }

  /** The piece that holds the spot. An anchor belongs to the piece that it ends. */
  private pieceOf(spot: number): number {
    let k = 0;
    while (k < this.anchors.length && this.anchors[k].at < spot) k++;
    return k;
  }

  /** The spot's coordinate, in base cells. */
  place(spot: number, x = Math.log(spot)): number {
    const k = this.pieceOf(spot);
    if (k < this.anchors.length && this.anchors[k].at === spot) return this.pieces[k + 1].firstCell;
    return this.pieces[k].place(x);
  }

  /** The nodes with each base cell cut in `refinement`: the cells' ends, or if `staggered` their middles. */
  nodes(refinement: number, staggered: boolean): Float64Array {
    const nodes = new Float64Array(this.cells * refinement + (staggered ? 0 : 1));
    this.pieces.forEach((piece, k) => {
      piece.fill(nodes, piece.firstCell * refinement, piece.cells * refinement, staggered ? 0.5 : 0);
      if (!staggered && k > 0) nodes[piece.firstCell * refinement] = this.anchors[k - 1].at;
    });
    if (!staggered) nodes[nodes.length - 1] = Math.exp(this.high);
    return nodes;
  }
}
