import type { Arena } from "../linalg/heap";

/** A model in another form, and the way between the points of the two. A point that it returns lasts until the next. */
export interface Reduction<Model, Point, Reduced = Model, ReducedPoint = Point> {
  readonly reduced: Reduced;
  /** For a start. */
  forward(point: Point): ReducedPoint;
  invert(point: ReducedPoint): Point;
  /**
   * Passes on new bounds, costs, constants and weights, in a model whose matrices are the same (see `changeBetween`).
   * What it needs for them it takes from `arena`, which lasts until the next update.
   */
  update(model: Model, arena: Arena): void;
}

export interface Rewrite<Model, Point, Reduced = Model, ReducedPoint = Point> {
  accepts(model: Model): boolean;
  apply(model: Model, arena: Arena): Reduction<Model, Point, Reduced, ReducedPoint>;
}

/** One reduction, and then another of its result. */
export function chain<Model, Point, Between, BetweenPoint, Reduced, ReducedPoint>(
  first: Reduction<Model, Point, Between, BetweenPoint>,
  second: Reduction<Between, BetweenPoint, Reduced, ReducedPoint>,
): Reduction<Model, Point, Reduced, ReducedPoint> {
  return {
    get reduced() {
      return second.reduced;
    },
    forward: (point) => second.forward(first.forward(point)),
    invert: (point) => first.invert(second.invert(point)),
    update(model, arena) {
      first.update(model, arena);
      second.update(first.reduced, arena);
    },
  };
}

/** The reduction of a rewrite that builds nothing costly, and so takes a change by being applied again. */
export function reapplied<Model, Point>(
  apply: (model: Model, arena: Arena) => Omit<Reduction<Model, Point>, "update">,
): Rewrite<Model, Point>["apply"] {
  return (model, arena) => {
    let latest = apply(model, arena);
    return {
      get reduced() {
        return latest.reduced;
      },
      forward: (point) => latest.forward(point),
      invert: (point) => latest.invert(point),
      update: (changed, later) => void (latest = apply(changed, later)),
    };
  };
}

/** For a rewrite under which every point stays as it is. */
function keepingPoints<Model, Point>(rewrite: (model: Model) => Model): Rewrite<Model, Point>["apply"] {
  return reapplied((model) => ({ reduced: rewrite(model), forward: (point) => point, invert: (point) => point }));
}

/** Applies, in turn, each of the rewrites that accepts what the earlier ones left. */
export function reduceBy<Model, Point>(
  rewrites: readonly Rewrite<Model, Point>[],
  model: Model,
  arena: Arena,
): Reduction<Model, Point> {
  return rewrites.reduce<Reduction<Model, Point>>(
    (before, rewrite) =>
      rewrite.accepts(before.reduced) ? chain(before, rewrite.apply(before.reduced, arena)) : before,
    keepingPoints<Model, Point>((same) => same)(model, arena),
  );
}
