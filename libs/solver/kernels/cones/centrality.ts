/** The change that brings a complementarity product into [low, high]; a large one is not pulled down far. */
export function pullIntoRange(product: f64, low: f64, high: f64): f64 {
  if (product < low) return low - product;
  return product > high ? max(high - product, -high) : 0;
}
