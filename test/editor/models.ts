/** Solved in a moment: the point of the plane x₁ + x₂ + x₃ = 3 nearest to 0 is (1, 1, 1), with objective 3 and dual 2. */
export const NEAREST = `var x[3]
minimize sum_squares(x)
subject to
  plane: sum(x) == 3
`;

/** Lines 3 and 4 conflict. */
export const CONFLICTING = `var t
subject to
  low: t >= 2
  high: t <= 1
`;

/** Iterates until it is cancelled, with the constraint on line 5 violated: the multiplier barely moves. */
export const ENDLESS = `var u
var v
minimize u^2 + v^2
subject to
  total: u + v == 2
options
  method = gauss_seidel
  rho = 1
  alpha = 1e-12
  max_iterations = 1e12
  time_limit = 600
`;

/** Its first step needs a dense factorisation of order 5,000. */
export const LONG_FACTORISATION = `data A = randn(5000, 5000, seed = 1)
var x[5000]
var r[5000]
minimize sum_squares(x) + norm1(r)
subject to
  fit: A * x + r == 1
options
  method = gauss_seidel
  rho = 1
  threads = 1
  time_limit = 600
`;

/** The rows on lines 4 and 5 conflict, and the one on line 6 is innocent. */
export const CONFLICTING_MPS = `NAME plan
ROWS
 N cost
 G demand
 L capacity
 L spare
COLUMNS
 x cost 1 demand 1
 x capacity 1
 y cost 2 demand 1
 y capacity 1 spare 1
RHS
 rhs demand 10 capacity 8
 rhs spare 100
ENDATA
`;

export const SMALL_LP = `\\ The optimum is 11, at x = 3 and y = 1.
Maximize
 profit: 3 x + 2 y
Subject To
 hours: x + y <= 4
Bounds
 x <= 3
End
`;

export const ANSWER_SET_PROGRAM = `% Not a linear program.
bird(tweety).
flies(X) :- bird(X), not penguin(X).
`;
