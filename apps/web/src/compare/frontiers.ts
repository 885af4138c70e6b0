import { isSweep, longestOf, tracesFrontier, varyingOf, type Work } from '../api/work.js';
import { linesOf, type FrontierLine } from '../charts/frontier.js';
import { parameterText } from '../formatting/portfolio.js';
import type { Answer } from './answers.js';

/** The frontier that passes through the chosen point of a sweep. */
export function frontierThrough(
  work: Work | undefined,
  answers: Answer[],
  chosen?: Answer,
): FrontierLine | undefined {
  if (!work || !isSweep(work) || !tracesFrontier(work) || !chosen?.row || chosen.backtest) return undefined;
  const along = longestOf(work);
  const others = varyingOf(work).filter((name) => name !== along);
  const heldAt = ({ row }: Answer) => others.map((name) => row && parameterText(row, name)).join();
  const rows = answers.flatMap((answer) =>
    answer.row && heldAt(answer) === heldAt(chosen) ? answer.row : [],
  );
  return linesOf(rows, along, others)[0];
}

/** The earlier frontier is left out where it measures another risk, and so cannot share the axis. */
export function overlay(before?: FrontierLine, after?: FrontierLine): FrontierLine[] {
  if (!after) return [];
  if (before?.rows[0].portfolio.riskMeasure !== after.rows[0].portfolio.riskMeasure) return [after];
  return [
    { ...after, name: 'After' },
    { ...before, name: 'Before', isPast: true },
  ];
}
