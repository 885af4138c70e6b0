import type { PortfolioResult, SweepRow } from '@coneyard/models';
import type { ScatterSeriesOption } from 'echarts';
import { parameterText, portfolioFigures, riskName, riskOf } from '../formatting/portfolio.js';
import { percent } from '../formatting/text.js';
import { MOST_SYMBOLS, parameterLines, type PointName } from './points.js';
import { asPercent, axis, frame, SERIES_COLOURS, tooltip, type Drawing, type Ink } from './style.js';

/** A point of a sweep, or a job's one portfolio. */
type Solved = PointName & { portfolio: PortfolioResult };
type Holding = NonNullable<PortfolioResult['current']>;

export interface FrontierLine {
  /** The values of the parameters that it holds still. */
  name: string;
  rows: Solved[];
  /** Whether its points differ in one parameter only, so that a line between them means something. */
  isJoined: boolean;
  /** It is drawn only to be compared with. */
  isPast?: boolean;
}

export interface FrontierData {
  lines: FrontierLine[];
  /** Each asset held alone. */
  assets?: Record<string, Holding>;
}

interface Mark {
  value: number[];
  name?: string;
  index?: number;
  tip: [string, string][];
}

export const MOST_LINES = SERIES_COLOURS.length;
const MOST_NAMED_ASSETS = 40;
export const MARKS = {
  best: { name: 'Best Sharpe ratio', glyph: '★', colour: 'var(--mantine-color-bright)' },
  holdings: { name: 'Holdings', glyph: '◆', colour: 'var(--mantine-color-bright)' },
  assets: { name: 'Assets', glyph: '■', colour: '#868e96' },
};
const STAR = 'path://M10 0L13 6.5L20 7.3L14.8 12L16.2 19L10 15.5L3.8 19L5.2 12L0 7.3L7 6.5Z';

export function hasPortfolio(row: SweepRow): row is SweepRow & Solved {
  return Boolean(row.portfolio);
}

export function bestSharpe<Row extends { portfolio?: PortfolioResult | null }>(rows: Row[]): Row | undefined {
  const sharpeOf = ({ portfolio }: Row) => portfolio?.sharpe ?? -Infinity;
  const best = Math.max(...rows.map(sharpeOf));
  return best > -Infinity ? rows.find((row) => sharpeOf(row) === best) : undefined;
}

/** A line along one parameter for each combination of the `others`. Too many of those are drawn as dots. */
export function linesOf(points: SweepRow[], along: string, others: string[]): FrontierLine[] {
  const rows = points.filter(hasPortfolio);
  const lines = new Map<string, Solved[]>();
  for (const row of rows) {
    const name = others.map((other) => parameterText(row, other)).join(', ');
    lines.set(name, [...(lines.get(name) ?? []), row]);
  }
  if (lines.size > MOST_LINES) return [{ name: '', rows, isJoined: false }];
  const riskAt = (rows: Solved[], at: number) => riskOf((rows.at(at) as Solved).portfolio);
  return [...lines].map(([name, rows]) => {
    rows.sort((a, b) => a.parameters[along] - b.parameters[along]);
    return { name, rows: riskAt(rows, 0) > riskAt(rows, -1) ? rows.reverse() : rows, isJoined: true };
  });
}

/** The best Sharpe ratio, where there is more than one portfolio to choose from. */
export function bestOf(lines: FrontierLine[]): Solved | undefined {
  const rows = lines.flatMap(({ rows, isPast }) => (isPast ? [] : rows));
  return rows.length > 1 ? bestSharpe(rows) : undefined;
}

/** The holdings, unless the points differ in them, as accounts do. */
export function holdingsOf(lines: FrontierLine[]): Holding | undefined {
  const rows = lines.flatMap(({ rows }) => rows);
  return new Set(rows.map(({ account }) => account)).size === 1 ? rows[0].portfolio.current : undefined;
}

export function frontierChart({ lines, assets = {} }: FrontierData, ink: Ink): Drawing {
  const rows = lines.flatMap(({ rows }) => rows);
  const { riskMeasure } = rows[0].portfolio;
  const risk = riskName(riskMeasure);
  const pointMark = (row: Solved): Mark => ({
    value: [riskOf(row.portfolio), row.portfolio.netReturn],
    index: row.index,
    tip: [...parameterLines(row), ...Object.entries(portfolioFigures(row.portfolio))],
  });
  const heldMark = ([name, held]: [string, Holding]): Mark => {
    const value = [riskOf({ ...held, riskMeasure }), held.expectedReturn];
    return {
      name,
      value,
      tip: [
        [name, ''],
        ['Expected return', percent(value[1])],
        [risk, percent(value[0])],
      ],
    };
  };
  const marks = (colour: string, symbol: string, symbolSize: number, data: Mark[]): ScatterSeriesOption => ({
    type: 'scatter',
    symbol,
    symbolSize,
    data,
    itemStyle: { color: colour, opacity: 1, borderColor: ink.paper, borderWidth: 1 },
  });
  const [best, holdings, held] = [bestOf(lines), holdingsOf(lines), Object.entries(assets)];
  const hasCosts = rows.some(({ portfolio }) => portfolio.cost > 0);
  return {
    option: {
      ...frame(ink),
      tooltip: tooltip<Mark>(ink, 'item', ({ tip }) => tip),
      xAxis: { ...axis(ink, risk, asPercent), type: 'value', scale: true },
      yAxis: {
        ...axis(ink, hasCosts ? 'Expected return after costs' : 'Expected return', asPercent),
        type: 'value',
        scale: true,
      },
      series: [
        {
          ...marks(MARKS.assets.colour, 'rect', 7, held.map(heldMark)),
          cursor: 'default',
          label: {
            show: held.length <= MOST_NAMED_ASSETS,
            position: 'top',
            distance: 2,
            color: ink.text,
            fontSize: 10,
            formatter: ({ name }: { name: string }) => name,
          },
          labelLayout: { hideOverlap: true },
        },
        ...lines.map(({ rows: own, isJoined }, place) => ({
          type: 'line' as const,
          color: lines.length > 1 ? SERIES_COLOURS[place] : ink.accent,
          symbol: 'circle',
          symbolSize: rows.length === 1 ? 14 : rows.length <= MOST_SYMBOLS / 2 ? 7 : 4,
          lineStyle: { width: isJoined ? 2 : 0 },
          emphasis: { scale: 1.8 },
          data: own.map(pointMark),
        })),
        {
          ...marks(ink.strong, 'diamond', 14, holdings ? [heldMark([MARKS.holdings.name, holdings])] : []),
          z: 5,
          cursor: 'default',
        },
        { ...marks(ink.strong, STAR, 18, best ? [pointMark(best)] : []), z: 6 },
      ],
    },
  };
}
