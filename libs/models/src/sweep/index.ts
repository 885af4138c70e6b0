export * from './plan.js';
export { axisLength, axisValues, namedValues, pointAt, valuesAt } from './points.js';
export type { Axis, AxisRange, Point, PointSet } from './points.js';
export type { ProblemTemplate, Real } from './problem-template.js';
export * from './rows.js';
export { axisSchema, parseSweep, sweepSchema, type Sweep } from './sweep.js';
