import {
  allRows,
  MOST_SYMBOLS,
  nearest,
  parameterAxis,
  pointTooltip,
  unsolvedMarks,
  valueOf,
  type PlotData,
} from './points.js';
import { axis, frame, TICK_DIGITS, type Drawing, type Ink } from './style.js';

const MARK_DROP = 10;

export function lineChart(data: PlotData, ink: Ink): Drawing {
  const {
    plot,
    free: [name],
    measure,
    isJoined,
  } = data;
  const rows = allRows(plot).sort((a, b) => a.parameters[name] - b.parameters[name]);
  const xs = rows.map((row) => row.parameters[name]);
  const isSparse = rows.length <= MOST_SYMBOLS;
  // An unsolved point has no value, so it hangs under the floor of the plot, which a hidden axis gives.
  const marks = unsolvedMarks(rows, (row) => [row.parameters[name], 0], isSparse ? 11 : 7);
  const base = frame(ink, { hasLegend: marks.length > 0 });
  return {
    option: {
      ...base,
      legend: { ...base.legend, data: marks.map(({ name }) => String(name)) },
      tooltip: pointTooltip(data, ink, 'axis'),
      xAxis: parameterAxis(plot, name, ink, marks.length > 0 ? 2 * MARK_DROP : 0),
      yAxis: [
        {
          ...axis(ink, measure.title, (value) => measure.show(value, TICK_DIGITS)),
          type: 'value',
          scale: true,
        },
        { type: 'value', min: 0, max: 1, show: false },
      ],
      series: [
        {
          type: 'line',
          color: ink.accent,
          symbol: 'circle',
          // Drawn even when small, or a solved point between two unsolved ones would not show.
          symbolSize: isSparse ? 7 : isJoined ? 2 : 4,
          lineStyle: { width: isJoined ? 2 : 0 },
          data: rows.map((row) => ({
            value: [row.parameters[name], valueOf(row, measure)],
            index: row.index,
          })),
        },
        ...marks.map((series) => ({
          ...series,
          yAxisIndex: 1,
          symbolOffset: [0, MARK_DROP],
          tooltip: { trigger: 'item' as const },
        })),
      ],
    },
    pointAt: (x) => rows[nearest(xs, x)]?.index,
  };
}
