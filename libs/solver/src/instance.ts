import { Embedding } from './ipm/embedding.js';
import type { Point } from './ipm/point.js';
import type { ObjectiveUnits } from './ipm/progress.js';
import { RayFinder, type RaySide } from './ipm/rays.js';
import { pullInside, startAtUnit } from './ipm/start.js';
import { Stepper } from './ipm/stepper.js';
import type { Workspace } from './kernel/workspace.js';
import type { Model, Solution } from './model.js';
import { equilibrate, type Scaling } from './prepare/equilibrate.js';
import { prepare } from './prepare/prepare.js';
import { rescale } from './prepare/rescale.js';
import type { Rewriting } from './prepare/row-form.js';
import { haveSameStructure, type StandardForm } from './prepare/standard-form.js';
import { newReals } from './sparse/allocate.js';
import { dot } from './sparse/vectors.js';
import { STRATEGIES, type Strategy } from './strategies.js';

/** An iterate this large, on equilibrated data, shows that the scaling does not suit the solution. */
const HUGE_ITERATE = 1e3;

/** Everything that depends on a problem's structure alone. */
export class Engine {
  readonly embedding: Embedding;
  readonly stepper: Stepper;
  /** The best iterate of the current attempt. */
  readonly best: Point;
  /** [x | z | s] of the last optimal solution, unscaled. */
  lastSolution?: Float64Array;
  private rayFinder?: RayFinder;

  /** Takes over the workspace. */
  constructor(
    workspace: Workspace,
    readonly structure: StandardForm,
  ) {
    workspace.clear();
    this.embedding = new Embedding(workspace, structure);
    this.stepper = new Stepper(this.embedding);
    this.best = this.embedding.newPoint();
  }

  get rays(): RayFinder {
    return (this.rayFinder ??= new RayFinder(this.embedding));
  }
}

/** A model, prepared, scaled and loaded into an engine; and the way from an iterate back to the user's terms. */
export class Instance {
  readonly engine: Engine;
  readonly units: ObjectiveUnits;
  private readonly prepared: Rewriting<StandardForm>;
  private readonly scaling: Scaling;

  /** Reuses `previous` if it has the right structure, and otherwise overwrites it. */
  constructor(
    readonly model: Model,
    readonly strategy: Strategy,
    workspace: Workspace,
    previous?: Instance,
  ) {
    this.prepared = prepare(model, strategy);
    const { form } = this.prepared;
    const reusable = previous && haveSameStructure(previous.engine.structure, form) ? previous : undefined;
    this.engine = reusable?.engine ?? new Engine(workspace, form);
    const isRetry = reusable?.model === model && strategy !== STRATEGIES[0];
    this.scaling = (isRetry && reusable.scalingByIterate(form)) || equilibrate(form, strategy.balance);
    this.units = { cost: this.scaling.cost, presolved: form.constant, constant: model.constant };
    this.engine.embedding.load(form, this.scaling);
  }

  private scalingByIterate(form: StandardForm): Scaling | undefined {
    const { point, primalSize, sideLength } = this.engine.embedding;
    const size = primalSize / point.tau;
    if (!(size > HUGE_ITERATE && size < Infinity)) return undefined;
    const values = point.values.map((value) => value / point.tau);
    return rescale(form, this.scaling, values, values.subarray(sideLength));
  }

  /** `x` and `z` are scaled, and are divided by `divisor`. Either may be left out of a ray. */
  private restore(x: Float64Array | undefined, z: Float64Array | undefined, divisor: number): Solution {
    const { rows, columns, cost } = this.scaling;
    const solution = { x: newReals(columns.length), y: newReals(rows.length) };
    if (x) for (let j = 0; j < columns.length; j++) solution.x[j] = (x[j] * columns[j]) / divisor;
    if (z) for (let i = 0; i < rows.length; i++) solution.y[i] = (z[i] * rows[i]) / (cost * divisor);
    return this.prepared.restore(solution, !x || !z);
  }

  solutionAt({ values, tau }: Point): Solution {
    return this.restore(values, values.subarray(this.scaling.columns.length), tau);
  }

  /** Scaled so that the contradiction it shows, or the objective's fall along it, is 1. */
  rayAt(side: RaySide, values: Float64Array): Solution {
    const { b, q } = this.engine.embedding.data;
    const z = values.subarray(q.length);
    return side === 'dual'
      ? this.restore(undefined, z, -dot(b, z) / this.units.cost)
      : this.restore(values, undefined, -dot(q, values) / this.units.cost);
  }

  /** Keeps an optimal point for the next problem of the same structure. */
  remember({ values, tau }: Point): void {
    const kept = (this.engine.lastSolution ??= newReals(values.length - 2));
    this.forEachUnit((k, unit) => (kept[k] = (values[k] * unit) / tau));
  }

  startCold(): void {
    this.resetEngine();
    startAtUnit(this.engine.embedding);
  }

  private resetEngine(): void {
    this.engine.embedding.regularise(this.strategy.regularisation);
    this.engine.stepper.reset();
  }

  /** Starts from the remembered point, if there is one. */
  startWarm(): boolean {
    const { lastSolution, embedding } = this.engine;
    if (!lastSolution) return false;
    const { point } = embedding;
    this.resetEngine();
    this.forEachUnit((k, unit) => (point.values[k] = lastSolution[k] / unit));
    point.tau = 1;
    return pullInside(embedding);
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
