// The two sides of a model's optimality conditions, each sum with the total size of its terms.
import type { Workspace } from '../memory/workspace.js';
import { withRecord, type Model } from '../model/model.js';
import { copyOfReals } from '../sparse/allocate.js';

export interface Sums {
  values: Float64Array;
  /** The sum of the terms' magnitudes. */
  sizes: Float64Array;
}

/** Takes the addresses of a model's record, of a vector, and of the values and sizes to write. */
type SumsKernel = (
  workspace: Workspace,
  record: number,
  vector: number,
  values: number,
  sizes: number,
) => void;

function sumsBy(model: Model, vector: Float64Array, count: number, kernel: SumsKernel): Sums {
  return withRecord(model, (workspace, record) => {
    const [values, sizes] = [workspace.bareReals(count), workspace.bareReals(count)];
    kernel(workspace, record, workspace.placed(vector), values.byteOffset, sizes.byteOffset);
    return { values: copyOfReals(values), sizes: copyOfReals(sizes) };
  });
}

/** By item: x, then Ax, then Fx. */
export function raySums(model: Model, ray: Float64Array): Sums {
  return sumsBy(model, ray, model.lower.length, ({ kernels }, record, x, values, sizes) =>
    kernels.itemSums(record, x, 0, values, sizes),
  );
}

/** By variable: Qx. */
export function quadraticSums(model: Model, x: Float64Array): Sums {
  return sumsBy(model, x, x.length, ({ kernels }, ...given) => kernels.quadraticSums(...given));
}

export interface DualSums extends Sums {
  /** The bounds weighted by their multipliers. */
  support: number;
  /** The largest multiplier that has no bound to lean on. It counts as zero in the sums. */
  unsupported: number;
}

/** By variable: A'y + r + F'w. */
export function dualSums(model: Model, y: Float64Array): DualSums {
  const count = model.variableCount;
  const { values, sizes } = sumsBy(model, y, count + 1, ({ kernels }, ...given) =>
    kernels.dualSums(...given),
  );
  return {
    values: values.subarray(0, count),
    sizes: sizes.subarray(0, count),
    support: values[count],
    unsupported: sizes[count],
  };
}
