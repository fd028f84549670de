export function square(value: f64): f64 {
  return value * value;
}

/** Gondzio's wanted change of a product: up to the range, or down towards it. */
export function moveIntoRange(product: f64, low: f64, high: f64): f64 {
  if (product < low) return low - product;
  return product > high ? max(high - product, -high) : 0;
}
