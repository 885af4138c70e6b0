// Rewrites every cone of the public format as linear rows and basic cones.
import type { Cone } from '@coneyard/models';
import type { Workspace } from '../memory/workspace.js';
import type { Model } from '../model/model.js';
import type { Rewriting } from './row-form.js';
import { RowWriter, term, type Term } from './row-writer.js';

interface Weighted {
  value: Term;
  weight: number;
}

/** v[0] >= norm(v[1..]), for v of the model's own items. */
function addQuadratic(writer: RowWriter, first: number, dim: number): void {
  if (dim > 2) return writer.addCone('quadratic', [], first, first + dim);
  if (dim === 1) return writer.addNonnegative(term(first));
  writer.addNonnegative(term(first, 1, first + 1, 1));
  writer.addNonnegative(term(first, 1, first + 1, -1));
}

/** 2 v0 v1 = ((v0 + v1)^2 - (v0 - v1)^2) / 2 */
function addRotated(writer: RowWriter, first: number, dim: number): void {
  if (dim === 2) return writer.addLinear('nonnegative', first, dim);
  const sum = term(first, Math.SQRT1_2, first + 1, Math.SQRT1_2);
  const difference = term(first, Math.SQRT1_2, first + 1, -Math.SQRT1_2);
  writer.addCone('quadratic', [sum, difference], first + 2, first + dim);
}

/** A matrix of order 2 is semidefinite when 2 v0 v2 >= v1^2, which is a rotated cone. */
function addSemidefinite(writer: RowWriter, first: number, dim: number): void {
  if (dim === 1) return writer.addNonnegative(term(first));
  if (dim > 3) return writer.addCone('semidefinite', [], first, first + dim);
  const [sum, difference] = [1, -1].map((sign) => term(first, Math.SQRT1_2, first + 2, sign * Math.SQRT1_2));
  writer.addCone('quadratic', [sum, difference, term(first + 1)]);
}

/**
 * Bounds |root| by the weighted geometric mean of the leaves, with a three-dimensional cone for each pair.
 * Joining the two lightest first, as in a Huffman code, keeps each cone's weights as even as they can be.
 */
function addMeanTree(writer: RowWriter, leaves: Weighted[], root: Term): void {
  leaves.sort((a, b) => a.weight - b.weight);
  const joined: Weighted[] = [];
  let [nextLeaf, nextJoined] = [0, 0];
  const takeLightest = (): Weighted =>
    nextJoined === joined.length ||
    (nextLeaf < leaves.length && leaves[nextLeaf].weight <= joined[nextJoined].weight)
      ? leaves[nextLeaf++]
      : joined[nextJoined++];
  for (let left = leaves.length - 1; left > 0; left--) {
    const light = takeLightest();
    const heavy = takeLightest();
    const value = left === 1 ? root : writer.addVariable();
    const weight = light.weight + heavy.weight;
    writer.addCone('power', [light.value, heavy.value, value], 0, 0, light.weight / weight);
    joined.push({ value, weight });
  }
}

/** The weighted entries are multiplied by `factor`. */
function addPower(writer: RowWriter, first: number, { type, dim, alpha }: Cone, factor = 1): void {
  const count = alpha?.length ?? dim - 1;
  if (count === dim) return writer.addLinear('nonnegative', first, dim);
  if (count === 1) return addQuadratic(writer, first, dim);
  if (type === 'power' && alpha && count === 2 && dim === 3) {
    // The commonest case needs no tree.
    const [light, heavy] = alpha[1] < alpha[0] ? [1, 0] : [0, 1];
    const inputs = [term(first + light, factor), term(first + heavy, factor)];
    return writer.addCone('power', inputs, first + 2, first + 3, alpha[light] / (alpha[0] + alpha[1]));
  }
  const total = alpha?.reduce((sum, weight) => sum + weight) ?? count;
  const isDual = type === 'dual_power' || type === 'dual_geometric_mean';
  const leaves: Weighted[] = [];
  for (let i = 0; i < count; i++) {
    const weight = (alpha?.[i] ?? 1) / total;
    leaves.push({ value: term(first + i, isDual ? 1 / weight : factor), weight });
  }
  if (dim === count + 1) return addMeanTree(writer, leaves, term(first + count));
  const norm = writer.addVariable();
  addMeanTree(writer, leaves, norm);
  writer.addCone('quadratic', [norm], first + count, first + dim);
}

function addCone(writer: RowWriter, first: number, cone: Cone): void {
  switch (cone.type) {
    case 'free':
      return;
    case 'zero':
    case 'nonnegative':
    case 'nonpositive':
      return writer.addLinear(cone.type, first, cone.dim);
    case 'quadratic':
      return addQuadratic(writer, first, cone.dim);
    case 'rotated_quadratic':
      return addRotated(writer, first, cone.dim);
    case 'semidefinite':
      return addSemidefinite(writer, first, cone.dim);
    case 'exponential':
      return writer.addCone('exponential', [], first, first + 3);
    case 'dual_exponential':
      return writer.addCone('exponential', [
        term(first),
        term(first + 2, -1),
        term(first + 2, 1, first + 1, -1),
      ]);
    case 'power':
    case 'dual_power':
    case 'geometric_mean':
    case 'dual_geometric_mean':
      return addPower(writer, first, cone);
  }
}

export function lowerCones(model: Model, rotatedAsPower: boolean, workspace: Workspace): Rewriting {
  const writer = new RowWriter(model, workspace);
  let item = model.firstConicItem;
  for (const cone of model.cones) {
    if (rotatedAsPower && cone.type === 'rotated_quadratic')
      addPower(writer, item, { ...cone, alpha: [1, 1] }, Math.SQRT2);
    else if (rotatedAsPower && cone.type === 'semidefinite' && cone.dim === 3)
      writer.addCone('power', [term(item), term(item + 2), term(item + 1, Math.SQRT1_2)], 0, 0, 0.5);
    else addCone(writer, item, cone);
    item += cone.dim;
  }
  return writer.finish();
}
