import type { Point } from '../memory/point.js';
import { at, type Workspace } from '../memory/workspace.js';
import type { Model, RaySide, Solution } from '../model/model.js';
import { prepare, type Formulation } from '../prepare/prepare.js';
import type { Rewriting } from '../prepare/row-form.js';
import type { StandardForm } from '../prepare/standard-form.js';
import { newReals } from '../sparse/allocate.js';
import { dot } from '../sparse/vectors.js';
import { Embedding } from './embedding.js';
import type { ObjectiveUnits } from './progress.js';
import { RayFinder } from './rays.js';
import { SearchDirection } from './search-direction.js';
import { pullInside, startAtUnit } from './start.js';
import { ACTIVE_SET } from './thresholds.js';

/** A model as the method sees it, presolved, equilibrated and embedded; and the way back to the model's terms. */
export class ScaledProblem {
  readonly embedding: Embedding;
  readonly search: SearchDirection;
  /** The best iterate since the last start. */
  readonly best: Point;
  /** Holds the iterate while the embedding tries another point. */
  readonly saved: Point;
  /** With curved cones, holds the best iterate that has room to close its gap. */
  readonly roomy: Point;
  readonly units: ObjectiveUnits;
  readonly hasObjective: boolean;
  private readonly prepared: Rewriting<StandardForm>;
  /** The last optimal solution, unscaled and laid out as a point. */
  private lastSolution?: Float64Array;
  /** Warm starts to come that will not try the last active set. */
  private guessPause: number;
  private hasWarmGuess = false;
  private rayFinder?: RayFinder;

  /** Takes over the analysis and the memory of `previous` if the structure is the same, and else overwrites them. */
  constructor(
    readonly model: Model,
    readonly formulation: Formulation,
    preparation: Workspace,
    private readonly workspace: Workspace,
    previous?: ScaledProblem,
  ) {
    this.prepared = prepare(model, formulation, preparation);
    const { form } = this.prepared;
    const same = previous?.embedding.data.hasStructureOf(form) ? previous : undefined;
    if (!same) workspace.clear();
    this.embedding = same?.embedding ?? new Embedding(workspace, form);
    this.search = same?.search ?? new SearchDirection(this.embedding);
    this.best = same?.best ?? this.embedding.newPoint();
    this.saved = same?.saved ?? this.embedding.newPoint();
    this.roomy = same?.roomy ?? (this.embedding.data.hasCurvedCones ? this.embedding.newPoint() : this.saved);
    // An entry that passes through zero changes the structure, and hardly the solution.
    const alike = same ?? (previous?.embedding.data.hasShapeOf(form) ? previous : undefined);
    this.lastSolution = alike?.lastSolution;
    this.guessPause = alike?.guessPause ?? 0;
    this.rayFinder = same?.rayFinder;
    const cost = this.embedding.load(form, formulation.balance);
    this.hasObjective = model.quadratic.index.length > 0 || model.linear.some((entry) => entry !== 0);
    this.units = { cost, presolved: form.constant, constant: model.constant };
    this.embedding.isLocal = formulation.localUnits;
  }

  get hasSolution(): boolean {
    return this.lastSolution !== undefined;
  }

  get rays(): RayFinder {
    return (this.rayFinder ??= new RayFinder(this.embedding));
  }

  /** `regularisation` is a factor on the usual shift of the Newton system's diagonal. */
  startCold(regularisation = 1): this {
    this.embedding.regularise(regularisation);
    this.hasWarmGuess = false;
    startAtUnit(this.embedding);
    return this;
  }

  /** Starts from the remembered point. False if there is none, or it is of no use. */
  startWarm(): boolean {
    const { lastSolution, embedding } = this;
    if (!lastSolution) return false;
    const { point } = embedding;
    embedding.regularise(1);
    point.values.set(lastSolution);
    this.scale(point);
    point.tau = 1;
    this.hasWarmGuess = this.guessPause === 0;
    this.guessPause = this.hasWarmGuess ? ACTIVE_SET.warmPause : this.guessPause - 1;
    return pullInside(embedding);
  }

  /** True once after a warm start whose active set is worth trying. */
  takeWarmGuess(): boolean {
    const { hasWarmGuess } = this;
    this.hasWarmGuess = false;
    return hasWarmGuess;
  }

  /** Keeps the best iterate for the next problem of the same structure. */
  remember(): void {
    // An optimum without a step shows that the old active set was right.
    if (!this.search.lastPredictor) this.guessPause = 0;
    const { trial } = this.embedding;
    this.unscale(this.best.x, this.best.tau, trial);
    (this.lastSolution ??= newReals(trial.values.length)).set(trial.values);
  }

  solutionAt({ x, tau }: Point): Solution {
    return this.restore(x, tau);
  }

  /** Scaled so that the contradiction it shows, or the objective's fall along it, is 1. `values` are laid out as a point. */
  rayAt(side: RaySide, values: Float64Array): Solution {
    const { b, q } = this.embedding.data;
    const slope = side === 'dual' ? dot(b, values.subarray(q.length)) : dot(q, values);
    return this.workspace.temporarily(() => {
      const ray = this.workspace.copyOfReals(values);
      if (side === 'dual') ray.fill(0, 0, q.length);
      else ray.fill(0, q.length);
      return this.restore(at(ray, 0), -slope / this.units.cost, true);
    });
  }

  private restore(values: number, divisor: number, isRay = false): Solution {
    const { trial, data } = this.embedding;
    this.unscale(values, divisor, trial);
    const x = trial.values.subarray(0, data.columnCount);
    return this.prepared.restore({ x, y: trial.values.subarray(x.length, x.length + data.rowCount) }, isRay);
  }

  /** Writes the [x | z | s] at an address, over `divisor`, in the units of the standard form. */
  private unscale(values: number, divisor: number, { x, z, s }: Point): void {
    const { kernels, factors, data, sideLength } = this.embedding;
    const { columnCount, rowCount } = data;
    kernels.multiply(x, values, at(factors, 0), sideLength);
    kernels.divide(s, values + 8 * sideLength, at(factors, columnCount), rowCount);
    kernels.divideBy(x, divisor, columnCount);
    kernels.divideBy(z, this.units.cost * divisor, rowCount);
    kernels.divideBy(s, divisor, rowCount);
  }

  private scale({ x, z, s }: Point): void {
    const { kernels, factors, data, sideLength } = this.embedding;
    kernels.divide(x, x, at(factors, 0), sideLength);
    kernels.scale(z, this.units.cost, z, data.rowCount);
    kernels.multiply(s, s, at(factors, data.columnCount), data.rowCount);
  }
}
