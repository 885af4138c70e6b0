import type { Point } from '../memory/point.js';
import type { Workspace } from '../memory/workspace.js';
import type { Model, RaySide, Solution } from '../model/model.js';
import { equilibrate, type Scaling } from '../prepare/equilibrate.js';
import { prepare, type Formulation } from '../prepare/prepare.js';
import type { Rewriting } from '../prepare/row-form.js';
import { haveSameStructure, type StandardForm } from '../prepare/standard-form.js';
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
  readonly units: ObjectiveUnits;
  readonly hasObjective: boolean;
  private readonly prepared: Rewriting<StandardForm>;
  private readonly scaling: Scaling;
  /** [x | z | s] of the last optimal solution, unscaled. */
  private lastSolution?: Float64Array;
  /** Warm starts to come that will not try the last active set. */
  private guessPause: number;
  private hasWarmGuess = false;
  private rayFinder?: RayFinder;

  /** Takes over the analysis and the memory of `previous` if the structure is the same, and else overwrites them. */
  constructor(
    readonly model: Model,
    readonly formulation: Formulation,
    workspace: Workspace,
    previous?: ScaledProblem,
  ) {
    this.prepared = prepare(model, formulation);
    const { form } = this.prepared;
    const same = previous && haveSameStructure(previous.prepared.form, form) ? previous : undefined;
    if (!same) workspace.clear();
    this.embedding = same?.embedding ?? new Embedding(workspace, form);
    this.search = same?.search ?? new SearchDirection(this.embedding);
    this.best = same?.best ?? this.embedding.newPoint();
    this.saved = same?.saved ?? this.embedding.newPoint();
    this.lastSolution = same?.lastSolution;
    this.guessPause = same?.guessPause ?? 0;
    this.rayFinder = same?.rayFinder;
    this.scaling = equilibrate(form, formulation.balance);
    this.hasObjective = model.quadratic.index.length > 0 || model.linear.some((entry) => entry !== 0);
    this.units = { cost: this.scaling.cost, presolved: form.constant, constant: model.constant };
    this.embedding.load(form, this.scaling);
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
    this.forEachUnit((k, unit) => (point.values[k] = lastSolution[k] / unit));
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
    const { values, tau } = this.best;
    // An optimum without a step shows that the old active set was right.
    if (!this.search.lastPredictor) this.guessPause = 0;
    const kept = (this.lastSolution ??= newReals(values.length - 2));
    this.forEachUnit((k, unit) => (kept[k] = (values[k] * unit) / tau));
  }

  solutionAt({ values, tau }: Point): Solution {
    return this.restore(values, values.subarray(this.scaling.columns.length), tau);
  }

  /** Scaled so that the contradiction it shows, or the objective's fall along it, is 1. */
  rayAt(side: RaySide, values: Float64Array): Solution {
    const { b, q } = this.embedding.data;
    const z = values.subarray(q.length);
    return side === 'dual'
      ? this.restore(undefined, z, -dot(b, z) / this.units.cost)
      : this.restore(values, undefined, -dot(q, values) / this.units.cost);
  }

  /** `x` and `z` are scaled, and are divided by `divisor`. Either may be left out of a ray. */
  private restore(x: Float64Array | undefined, z: Float64Array | undefined, divisor: number): Solution {
    const { rows, columns, cost } = this.scaling;
    const solution = { x: newReals(columns.length), y: newReals(rows.length) };
    if (x) for (let j = 0; j < columns.length; j++) solution.x[j] = (x[j] * columns[j]) / divisor;
    if (z) for (let i = 0; i < rows.length; i++) solution.y[i] = (z[i] * rows[i]) / (cost * divisor);
    return this.prepared.restore(solution, !x || !z);
  }

  /** Visits each entry of [x | z | s] with the factor that unscales it. */
  private forEachUnit(visit: (k: number, unit: number) => void): void {
    const { rows, columns, cost } = this.scaling;
    for (let j = 0; j < columns.length; j++) visit(j, columns[j]);
    for (let i = 0; i < rows.length; i++) {
      visit(columns.length + i, rows[i] / cost);
      visit(columns.length + rows.length + i, 1 / rows[i]);
    }
  }
}
