import type { Solution } from '@coneyard/client';
import type { NamedValues, SweepRow } from '@coneyard/models';
import { client } from '../api/server.js';
import { isSweep, varyingOf, type Work } from '../api/work.js';
import { bestSharpe } from '../charts/frontier.js';
import { backtestMeasures, parameterText, portfolioMeasures, type Figure } from '../formatting/portfolio.js';
import { figure } from '../formatting/text.js';

const MOST_POINTS = 1000;

/** A job's one answer, or the answer at one point of a sweep. */
export interface Answer extends Pick<
  SweepRow,
  'status' | 'primalObjective' | 'portfolio' | 'backtest' | 'infeasibility' | 'notes'
> {
  /** The same for the same point of another sweep. */
  key: string;
  title: string;
  row?: SweepRow;
  solution: () => Promise<Solution>;
  variables: (offset: number) => Promise<NamedValues>;
}

export async function readAnswers(work: Work): Promise<Answer[]> {
  const { id } = work;
  if (isSweep(work)) {
    const { points } = await client.getSweepPlot(id, { max: MOST_POINTS });
    return points.map((row) => ({
      ...row,
      key: work.parameters
        .map((name) => parameterText(row, name))
        .sort()
        .join(),
      title: varyingOf(work)
        .map((name) => parameterText(row, name))
        .join(', '),
      row,
      solution: () => client.getPointSolution(id, row.index),
      variables: (offset) => client.getPointVariables(id, row.index, { offset, limit: 1 }),
    }));
  }
  if (work.state !== 'completed') return [];
  const solution = () => client.getJobSolution(id);
  const { portfolio, backtest, infeasibility, notes } =
    work.kind === 'portfolio' ? await solution() : ({} as Partial<Solution>);
  const { status, primalObjective } = work;
  const variables = (offset: number) => client.getJobVariables(id, { offset, limit: 1 });
  return [
    {
      key: '',
      title: '',
      status,
      primalObjective,
      portfolio,
      backtest,
      infeasibility,
      notes,
      solution,
      variables,
    },
  ];
}

/** The one to show first: among accounts the first, and on a frontier the best Sharpe ratio. */
export function foremost(answers: Answer[]): Answer | undefined {
  const solved = answers.filter(({ status }) => status === 'optimal');
  return (solved[0]?.row?.account === undefined && bestSharpe(solved)) || (solved[0] ?? answers[0]);
}

export function figuresOf(answer?: Answer): Record<string, Figure> {
  if (answer?.backtest) return backtestMeasures(answer.backtest.summary);
  if (answer?.portfolio) return portfolioMeasures(answer.portfolio);
  return answer?.status === 'optimal' ? { Objective: { value: answer.primalObjective, show: figure } } : {};
}
