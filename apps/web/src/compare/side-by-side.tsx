import { describeCounts } from '@coneyard/client';
import type { ReactNode } from 'react';
import { isSweep, type Work } from '../api/work.js';
import { To } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { Rows } from '../components/table.js';
import type { Outcome } from '../formatting/outcomes.js';
import type { Figure } from '../formatting/portfolio.js';
import { signed } from '../formatting/text.js';
import { datasetLink, workLink } from '../routing/links.js';
import { figuresOf, type Answer } from './answers.js';

/** One of the two things that are compared: a job, a sweep, or a run, which may have started neither. */
export interface Side {
  title: string;
  outcome: Outcome;
  datasets: { name: string; version: number }[];
  work?: Work;
}

interface Line {
  title: string;
  /** The earlier side's is left out when there is no earlier side. */
  cells: ReactNode[];
  change?: ReactNode;
}

function changeOf(before?: Figure, after?: Figure): ReactNode {
  if (before?.value == null || after?.value == null) return undefined;
  if (before.show(before.value) === after.show(after.value)) return '–';
  return <b>{signed(after.value - before.value, after.showChange ?? after.show)}</b>;
}

function contextLines(sides: Side[]): Line[] {
  const names = [...new Set(sides.flatMap(({ datasets }) => datasets.map(({ name }) => name)))];
  const versionsOf = ({ datasets }: Side, name: string) =>
    datasets
      .filter((dataset) => dataset.name === name)
      .map(({ version }) => (
        <div key={version}>
          <To href={datasetLink(name, version)}>Version {version}</To>
        </div>
      ));
  const lines: Line[] = [
    {
      title: 'Results',
      cells: sides.map(({ title, work }) =>
        work ? (
          <To key={work.id} href={workLink(work)}>
            {title}
          </To>
        ) : (
          title
        ),
      ),
    },
    { title: 'Outcome', cells: sides.map(({ outcome }) => <OutcomeBadge key={outcome} outcome={outcome} />) },
    { title: 'Points', cells: sides.map(({ work }) => work && isSweep(work) && describeCounts(work)) },
    ...names.map((name) => ({
      title: `Dataset “${name}”`,
      cells: sides.map((side) => versionsOf(side, name)),
    })),
    { title: 'Data up to', cells: sides.map(({ work }) => work?.dataset?.to) },
  ];
  return lines.filter(({ cells }) => cells.some(Boolean));
}

/** Outcomes, datasets and figures. `sides` and `answers` have the earlier first, or only the later. */
export function SideBySideTable({
  sides,
  answers,
}: {
  sides: Side[];
  answers: (Answer | undefined)[];
}): ReactNode {
  const figures = answers.map(figuresOf);
  const figureLines = Object.keys(Object.assign({}, ...figures.toReversed())).map((title) => ({
    title,
    cells: figures.map(({ [title]: figure }) => figure?.show(figure.value) ?? '–'),
    change: changeOf(figures[0][title], figures[1]?.[title]),
  }));
  const isPair = sides.length > 1;
  return (
    <Rows<Line>
      label="Side by side"
      compact
      rows={[...contextLines(sides), ...figureLines]}
      keyOf={({ title }) => title}
      columns={[
        { title: 'What', cell: ({ title }) => title, width: '32%' },
        isPair && { title: 'Before', cell: ({ cells }) => cells[0] },
        {
          title: isPair ? 'After' : 'This run',
          cell: ({ cells, change }) => (
            <>
              {cells.at(-1)}
              {change && change !== '–' && <span className="beside narrow-only">{change}</span>}
            </>
          ),
        },
        isPair && { title: 'Change', cell: ({ change }) => change, numeric: true, wideOnly: true },
      ]}
    />
  );
}
