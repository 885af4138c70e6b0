import type { PortfolioResult, SweepRow } from '@coneyard/models';
import type { LineSeriesOption } from 'echarts';
import { portfolioFigures, riskOf } from '../formatting/portfolio.js';
import { figure, percent, weight } from '../formatting/text.js';
import { MOST_SYMBOLS, parameterLines, type Item } from './points.js';
import { axis, frame, SERIES_COLOURS, TICK_DIGITS, tooltip, type Drawing, type Ink } from './style.js';

type Solved = SweepRow & { portfolio: PortfolioResult };

interface FrontierData {
  points: SweepRow[];
  /** A sample from all of a grid, shown faintly behind the slice. */
  others: SweepRow[];
  /** The one parameter in which `points` differ, if there is one. */
  along?: string;
}

/** Less than this shows as 0.00%. */
const LEAST_WEIGHT = 5e-5;
const LEGEND_WIDTH = 92;
const asPercent = (value: number) => percent(value, TICK_DIGITS);

export function hasPortfolio(row: SweepRow): row is Solved {
  return Boolean(row.portfolio);
}

/** In the order of the parameter, turned so that risk rises. */
function inOrder({ points, along }: FrontierData): Solved[] {
  const risk = (row: Solved) => riskOf(row.portfolio).value;
  const place = along ? (row: Solved) => row.parameters[along] : risk;
  const rows = points.filter(hasPortfolio).sort((a, b) => place(a) - place(b));
  return risk(rows[0]) > risk(rows[rows.length - 1]) ? rows.reverse() : rows;
}

export function frontierChart(data: FrontierData, ink: Ink): Drawing {
  const [rows, others] = [inOrder(data), data.others.filter(hasPortfolio)];
  const byIndex = new Map([...others, ...rows].map((row) => [row.index, row]));
  const hasCosts = [...byIndex.values()].some(({ portfolio }) => portfolio.cost > 0);
  const itemOf = ({ portfolio, index }: Solved) => ({
    value: [riskOf(portfolio).value, portfolio.netReturn],
    index,
  });
  return {
    option: {
      ...frame(ink),
      tooltip: tooltip<Item>(ink, 'item', ({ index }) => {
        const row = byIndex.get(index) as Solved;
        return [...parameterLines(row), ...Object.entries(portfolioFigures(row.portfolio))];
      }),
      xAxis: { ...axis(ink, riskOf(rows[0].portfolio).name, asPercent), type: 'value', scale: true },
      yAxis: {
        ...axis(ink, hasCosts ? 'Expected return after costs' : 'Expected return', asPercent),
        type: 'value',
        scale: true,
      },
      series: [
        { type: 'scatter', color: ink.faint, symbolSize: 5, data: others.map(itemOf) },
        {
          type: 'line',
          color: ink.accent,
          symbol: 'circle',
          symbolSize: rows.length <= MOST_SYMBOLS ? 7 : 4,
          lineStyle: { width: data.along ? 2 : 0 },
          emphasis: { scale: 1.8 },
          data: rows.map(itemOf),
        },
      ],
    },
  };
}

/** The assets that get a band of their own, by their greatest weight, and the rest. */
function bandsOf(rows: Solved[]): { name: string; colour?: string; tickers: string[] }[] {
  const peakOf = (ticker: string) =>
    Math.max(...rows.map(({ portfolio }) => Math.abs(portfolio.weights[ticker])));
  const held = Object.keys(rows[0].portfolio.weights)
    .map((ticker) => ({ ticker, peak: peakOf(ticker) }))
    .filter(({ peak }) => peak >= LEAST_WEIGHT);
  const ranked = held.toSorted((a, b) => b.peak - a.peak).map(({ ticker }) => ticker);
  const rest = ranked.slice(SERIES_COLOURS.length);
  // In the dataset's order, so that an asset tends to keep its colour from night to night.
  const own = held.filter(({ ticker }) => !rest.includes(ticker));
  const bands = own.map(({ ticker }, place) => ({
    name: ticker,
    colour: SERIES_COLOURS[place],
    tickers: [ticker],
  }));
  return rest.length > 0 ? [...bands, { name: `${rest.length} more`, tickers: rest }] : bands;
}

export function weightsChart(data: FrontierData, ink: Ink): Drawing {
  const { along } = data;
  const rows = inOrder(data);
  const bands = bandsOf(rows);
  const sum = ({ portfolio }: Solved, tickers: string[], part: (share: number) => number) =>
    tickers.reduce((total, ticker) => total + part(portfolio.weights[ticker]), 0);
  // Long positions stack upwards and short ones downwards, so an asset that changes sides needs two series.
  const series = [Math.max, Math.min].flatMap((side) =>
    bands.flatMap(({ name, colour = ink.faint, tickers }): LineSeriesOption[] => {
      const shares = rows.map((row) => sum(row, tickers, (share) => side(share, 0)));
      if (shares.every((share) => Math.abs(share) < LEAST_WEIGHT)) return [];
      const look = {
        color: colour,
        symbol: rows.length > 1 ? 'none' : 'circle',
        lineStyle: { width: 0 },
        areaStyle: { opacity: 0.9 },
        emphasis: { disabled: true },
      };
      return [{ type: 'line', name, stack: side.name, stackStrategy: 'all', data: shares, ...look }];
    }),
  );
  const base = frame(ink, { right: LEGEND_WIDTH });
  const tallest = Math.max(
    ...rows.map((row) => sum(row, Object.keys(row.portfolio.weights), (share) => Math.max(share, 0))),
  );
  return {
    option: {
      ...base,
      legend: {
        ...base.legend,
        show: true,
        orient: 'vertical',
        left: 'auto',
        right: 0,
        top: 10,
        icon: 'circle',
        itemGap: 9,
        selectedMode: false,
        // From the top, as the bands lie.
        data: bands.map(({ name }) => name).reverse(),
        textStyle: { color: ink.text, fontSize: 11, width: LEGEND_WIDTH - 28, overflow: 'truncate' },
      },
      tooltip: tooltip(ink, 'axis', (_, position) => {
        const shares = bands.map(({ name, tickers }) => ({
          name,
          share: sum(rows[position], tickers, Number),
        }));
        const held = shares
          .filter(({ share }) => Math.abs(share) >= LEAST_WEIGHT)
          .sort((a, b) => b.share - a.share);
        return [
          ...parameterLines(rows[position]),
          ...held.map(({ name, share }): [string, string] => [name, weight(share)]),
        ];
      }),
      xAxis: {
        ...axis(ink, along ?? riskOf(rows[0].portfolio).name, (value) =>
          along ? figure(value, 3) : percent(value, 3),
        ),
        type: 'category',
        boundaryGap: false,
        data: rows.map((row) => (along ? row.parameters[along] : riskOf(row.portfolio).value)),
      },
      yAxis: { ...axis(ink, 'Weight', asPercent), type: 'value', max: Number(tallest.toPrecision(3)) },
      series,
    },
    pointAt: (position) => rows[position]?.index,
  };
}
