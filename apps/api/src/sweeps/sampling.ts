/** `count` of the steps 0 to `length - 1`, evenly spread, with both ends. */
function spread(length: number, count: number): number[] {
  const kept = Math.min(length, count);
  return Array.from({ length: kept }, (_, k) => (k === 0 ? 0 : Math.round((k * (length - 1)) / (kept - 1))));
}

/**
 * The steps to keep of each axis, for at most `max` points in all. Short axes stay whole and long ones share the
 * rest equally. A pinned axis keeps only its pin.
 */
export function sampleAxes(shape: number[], pins: Map<number, number>, max: number): number[][] {
  const steps = shape.map((_, axis) => [pins.get(axis) ?? 0]);
  const free = [...shape.keys()].filter((axis) => !pins.has(axis)).sort((a, b) => shape[a] - shape[b]);
  let room = max;
  free.forEach((axis, done) => {
    // The root of a perfect power may come out a hair too small.
    const share = Math.floor(room ** (1 / (free.length - done)) + 1e-9);
    steps[axis] = spread(shape[axis], share);
    room = Math.floor(room / steps[axis].length);
  });
  return steps;
}

/** The indices of the grid's points that lie on the given steps of every axis, in order. */
export function indicesOn(shape: number[], steps: number[][]): number[] {
  return steps.reduce(
    (indices, kept, axis) => indices.flatMap((index) => kept.map((step) => index * shape[axis] + step)),
    [0],
  );
}

export function stepOf(shape: number[], axis: number, index: number): number {
  const stride = shape.slice(axis + 1).reduce((product, length) => product * length, 1);
  return Math.floor(index / stride) % shape[axis];
}
