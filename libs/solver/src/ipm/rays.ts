import type { Cone } from '@coneyard/models';
import { isWithin } from '../check/cone-distance.js';
import type { RaySide } from '../model/model.js';
import { truncateEigenvalues } from '../check/semidefinite.js';
import { forEachCone } from '../prepare/standard-form.js';
import { newReals } from '../sparse/allocate.js';
import { largest } from '../sparse/vectors.js';
import type { Embedding } from './embedding.js';
import type { Point } from '../memory/point.js';
import { infeasibilityError, unboundednessError } from './ray-error.js';
import type { ScaledData } from '../prepare/scaled-data.js';
import { rayAllowance } from './ray-allowance.js';
import { CERTIFICATE } from './thresholds.js';

interface Ray {
  /** Laid out as a point, with the other side zero. */
  values: Float64Array;
  /** The relative change in the data that would make it exact. */
  error: number;
}

function coneAt({ layout, alphas }: ScaledData, side: RaySide, begin: number, end: number): Cone {
  const dim = end - begin;
  if (begin >= layout.semidefinite.begin) return { type: 'semidefinite', dim };
  if (begin < layout.power.begin || begin >= layout.exponential.end) return { type: 'quadratic', dim };
  if (begin >= layout.power.end) return { type: side === 'dual' ? 'dual_exponential' : 'exponential', dim };
  const alpha = alphas[(begin - layout.power.begin) / 3];
  return { type: side === 'dual' ? 'dual_power' : 'power', dim, alpha: [alpha, 1 - alpha] };
}

/**
 * Turns an iterate that heads for a certificate into an exact one: what is vanishing is set to zero, and the
 * rest is projected onto the ray's equations. The Newton system's weights keep the projection on that rest.
 */
export class RayFinder {
  private readonly ray: Point;
  private readonly correction: Point;
  private readonly residual: number;

  constructor(private readonly embedding: Embedding) {
    this.ray = embedding.newPoint();
    this.correction = embedding.newPoint();
    this.residual = embedding.newSide();
  }

  /** The values of an exact ray, if there is one near the iterate. */
  find(side: RaySide): Float64Array | undefined {
    const { embedding, ray, correction, residual } = this;
    const { kernels, kkt, cones, point, sideLength } = embedding;
    embedding.factorise();
    ray.assign(point);
    this.keepSide(side, ray.values);
    let best = this.bestCut(side);
    this.cutVanishing(side);
    for (
      let round = 0, last = Infinity;
      round < CERTIFICATE.mostProjections && best.error > CERTIFICATE.exact;
      round++
    ) {
      embedding.data.writeResiduals(ray, residual);
      const miss = kernels.largest(residual, sideLength);
      if (!(miss < CERTIFICATE.briskProjection * last)) break;
      last = miss;
      kkt.solve(residual, correction);
      cones.completeSlack(correction);
      ray.assignSum(ray, -1, correction);
      this.keepSide(side, ray.values);
      const projected = this.bestCut(side);
      if (projected.error < best.error) best = projected;
    }
    return best.error <= rayAllowance(embedding) ? best.values : undefined;
  }

  /** z or s, of values laid out as a point. */
  private coneEntries(side: RaySide, values: Float64Array): Float64Array {
    const { columnCount, rowCount } = this.embedding.data;
    const begin = side === 'dual' ? columnCount : columnCount + rowCount;
    return values.subarray(begin, begin + rowCount);
  }

  private keepSide(side: RaySide, values: Float64Array): void {
    if (side === 'dual') values.fill(0, 0, this.embedding.data.columnCount);
    this.coneEntries(side === 'dual' ? 'primal' : 'dual', values).fill(0);
    values.fill(0, -2);
  }

  /** Of two complementary entries, the smaller is on its way to zero. */
  private cutVanishing(side: RaySide): void {
    const { data, point, mu } = this.embedding;
    const own = this.coneEntries(side, this.ray.values);
    const partner = this.coneEntries(side === 'dual' ? 'primal' : 'dual', point.values);
    for (let i = 0; i < data.layout.inequalities.end; i++) if (own[i] < partner[i]) own[i] = 0;
    forEachCone(data.layout, (begin, end) => {
      if (largest(own, begin, end) < Math.sqrt(mu) * largest(partner, begin, end)) own.fill(0, begin, end);
    });
    for (const { begin, end } of data.layout.matrices)
      truncateEigenvalues(own.subarray(begin, end), partner.subarray(begin, end));
  }

  /** The cut version of the ray with the least error; the first, and so sparsest, that is good enough. */
  private bestCut(side: RaySide): Ray {
    const { data } = this.embedding;
    const whole = this.ray.values;
    const size = largest(whole);
    let best: Ray = { values: whole, error: Infinity };
    let lastKept = -1;
    for (const cutoff of CERTIFICATE.cutoffs) {
      const values = newReals(whole.length);
      let kept = 0;
      for (let i = 0; i < whole.length; i++) {
        if (Math.abs(whole[i]) <= cutoff * size) continue;
        values[i] = whole[i];
        kept++;
      }
      if (kept === lastKept) continue;
      lastKept = kept;
      const entries = this.coneEntries(side, values);
      this.mendCones(side, entries);
      const error =
        side === 'dual' ? infeasibilityError(data, entries) : unboundednessError(data, values, entries);
      if (error < best.error) best = { values, error };
      if (error <= CERTIFICATE.exact) break;
    }
    return best;
  }

  /** Brings entries back into their cones: by undoing the cut, or else the projection too. */
  private mendCones(side: RaySide, entries: Float64Array): void {
    const { data, point } = this.embedding;
    const fallbacks = [this.coneEntries(side, this.ray.values), this.coneEntries(side, point.values)];
    for (let i = 0; i < data.layout.inequalities.end; i++) entries[i] = Math.max(0, entries[i]);
    forEachCone(data.layout, (begin, end) => {
      if (largest(entries, begin, end) === 0) return;
      const cone = coneAt(data, side, begin, end);
      if (cone.type === 'semidefinite' && !isWithin(cone, cone.type, entries, begin, 0))
        return truncateEigenvalues(entries.subarray(begin, end));
      for (const fallback of fallbacks) {
        if (!isWithin(cone, cone.type, entries, begin, 0)) entries.set(fallback.subarray(begin, end), begin);
      }
    });
  }
}
