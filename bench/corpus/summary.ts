import type { Result } from '@coneyard/models';
import { figure, markdownTable } from '../report.js';
import { INTEGER_GROUP, POWER_CONE_GROUP, SEMIDEFINITE_GROUP, type CorpusEntry } from './reference.js';
import type { Verdict } from './verdict.js';

export type CorpusOutcome = Pick<CorpusEntry, 'name' | 'group'> &
  Verdict &
  Partial<Pick<Result, 'status' | 'termination' | 'primalObjective' | 'iterations' | 'solveSeconds'>>;

/** The least that each group must solve, as so many out of so many. Other groups have no floor. */
const FLOORS: Record<string, [solved: number, outOf: number]> = {
  [POWER_CONE_GROUP]: [1, 1],
  cblib: [1, 1],
  netlib: [1, 1],
  'netlib-infeasible': [1, 1],
  'maros-meszaros': [1, 1],
  mosek: [1, 1],
  [SEMIDEFINITE_GROUP]: [31, 35],
  [INTEGER_GROUP]: [45, 67],
};

/** A part of a group may leave as many unsolved as the whole group may, and no more. */
function floorOf(group: string, attempted: number, corpus: Pick<CorpusEntry, 'group'>[]): number {
  const [solved, outOf] = FLOORS[group] ?? [0, 1];
  const size = corpus.filter((entry) => entry.group === group).length;
  return Math.max(0, attempted - Math.floor((size * (outOf - solved)) / outOf));
}

export function summarise(
  outcomes: CorpusOutcome[],
  corpus: Pick<CorpusEntry, 'group'>[],
): { text: string; passed: boolean } {
  const groups = [...new Set(outcomes.map((outcome) => outcome.group))].map((group) => {
    const members = outcomes.filter((outcome) => outcome.group === group);
    const solved = members.filter((outcome) => outcome.verdict === 'solved');
    return { group, members, solved, floor: floorOf(group, members.length, corpus) };
  });
  const table = markdownTable(
    ['folder', 'problems', 'solved', 'floor', 'at reduced accuracy', 'wrong', 'iterations', 'seconds'],
    groups.map(({ group, members, solved, floor }) => [
      group,
      members.length,
      solved.length,
      floor,
      solved.filter((outcome) => outcome.termination === 'reduced_accuracy').length,
      members.filter((outcome) => outcome.verdict === 'wrong').length,
      members.reduce((sum, outcome) => sum + (outcome.iterations ?? 0), 0),
      figure(members.reduce((sum, outcome) => sum + (outcome.solveSeconds ?? 0), 0)),
    ]),
  );
  const named = (verdict: Verdict['verdict']) =>
    outcomes
      .filter((outcome) => outcome.verdict === verdict && outcome.note)
      .map(({ name, note }) => `${name}: ${note}`);
  const short = groups.filter(({ solved, floor }) => solved.length < floor).map(({ group }) => group);
  const lists = {
    'Solved, where the published value is wrong': named('solved'),
    Unsolved: named('unsolved'),
    'WRONG ANSWERS': named('wrong'),
    'BELOW THE FLOOR': short,
  };
  const sections = Object.entries(lists)
    .filter(([, items]) => items.length > 0)
    .map(([title, items]) => [`${title}:`, ...items.map((item) => `- ${item}`)].join('\n'));
  return {
    text: [table, ...sections].join('\n\n'),
    passed: short.length === 0 && outcomes.every((outcome) => outcome.verdict !== 'wrong'),
  };
}
