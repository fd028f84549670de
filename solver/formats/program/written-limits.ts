import type { Limit, LimitRun, WrittenLimits } from "../../model/limit";
import type { Program, Row } from "./program";

/** The finite numbers that a file gives as limits of its rows and bounds of its columns. */
export function writtenLimits({ rows, columns }: Program): WrittenLimits {
  const limitsOf = (of: LimitRun["of"], { index, lower, upper, numbers = [] }: Row): Limit[] =>
    numbers.flatMap(({ value, literal, end, slope = 1 }) => {
      const isInForce = [end !== "upper" && lower, end !== "lower" && upper].some(Number.isFinite);
      return isInForce ? { value, literal, runs: [{ of, first: index, count: 1, end, slope }] } : [];
    });
  return () => [
    ...rows.flatMap((row) => limitsOf("rows", row)),
    ...[...columns.values()].flatMap((column) => limitsOf("bounds", column)),
  ];
}
