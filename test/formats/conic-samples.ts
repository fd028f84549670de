/** A file from its lines, which are written with semicolons between them. */
export const cbf = (lines: string) => `${lines.replaceAll("; ", "\n")}\n`;

/**
 * Maximise 2·X₁₂ − x₁ − x₂ + 10 with trace X = 1, x₁ ≤ 4 and [x₁ 1; 1 x₂] semidefinite. The first part is at most 1 and
 * x₁ + x₂ is at least 2, so the optimum is 9.
 */
export const MIXED_CBF = cbf(
  "VER; 3; OBJSENSE; MAX; PSDVAR; 1; 2; VAR; 2 1; F 2; PSDCON; 1; 2; CON; 2 2; L= 1; L- 1; " +
    "OBJFCOORD; 1; 0 1 0 1; OBJACOORD; 2; 0 -1; 1 -1; OBJBCOORD; 10; FCOORD; 2; 0 0 0 0 1; 0 0 1 1 1; " +
    "ACOORD; 1; 1 0 1; BCOORD; 2; 0 -1; 1 -4; HCOORD; 2; 0 0 0 0 1; 0 1 1 1 1; DCOORD; 1; 0 1 0 1",
);

/** Minimise x₁ + 4x₂ with x₁x₂ ≥ 1, x₁ ≥ 3 and x₂ ≥ 0. The optimum is 13/3, at (3, 1/3). */
export const TWO_BLOCKS_SDPA = cbf(
  "2; 2; 2 -2; 1 4; 0 1 1 2 -1; 0 2 1 1 3; 1 1 1 1 1; 1 2 1 1 1; 2 1 2 2 1; 2 2 2 2 1",
);

/**
 * Each variable is held by one cone of constants: x₁ ≥ ‖(3, 4)‖, 2x₂·2 ≥ 6², x₃ ≥ 2e^(2/2), x₄ ≥ e^(−2/−1 − 1),
 * x₅^¼·16^¾ ≥ 16, (x₆/¼)^¼·(12/¾)^¾ ≥ 16 and (x₇·2·4)^⅓ ≥ ‖(0, 2)‖. Their sum is least where each is.
 */
export const EVERY_CONE_LEAST = [5, 9, 2 * Math.E, Math.E, 16, 4, 1];
export const EVERY_CONE_CBF = cbf(
  "VER; 3; POWCONES; 2 5; 2; 1; 3; 3; 2; 2; 2; POW*CONES; 1 2; 2; 1; 3; OBJSENSE; MIN; VAR; 7 1; F 7; " +
    "CON; 23 7; Q 3; QR 3; EXP 3; EXP* 3; @0:POW 3; @0:POW* 3; @1:POW 5; " +
    "OBJACOORD; 7; 0 1; 1 1; 2 1; 3 1; 4 1; 5 1; 6 1; ACOORD; 7; 0 0 1; 3 1 1; 6 2 1; 9 3 1; 12 4 1; 15 5 1; 18 6 1; " +
    "BCOORD; 15; 1 3; 2 4; 4 2; 5 6; 7 2; 8 2; 10 -2; 11 -1; 13 16; 14 16; 16 12; 17 16; 19 2; 20 4; 22 2",
);
