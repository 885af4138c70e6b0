import type { SweepInfo } from '@coneyard/models';
import type { ReactNode } from 'react';
import { longestOf, varyingOf } from '../api/work.js';
import { Chart } from '../charts/chart.js';
import { lineChart } from '../charts/line.js';
import { heatMap, scatterMap } from '../charts/maps.js';
import type { Measure } from '../charts/measures.js';
import { Choice } from '../components/filters.js';
import { Card } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { useAddress } from '../routing/address.js';
import { pointLink } from '../routing/links.js';
import { sampleNote, useSlice } from './slice.js';

const HEIGHT = 400;
/** About as many as the plot has room to tell apart. */
const MOST_IN_A_LINE = 600;
const MOST_IN_A_MAP = 2500;
const NO_PARAMETER = '-';

export function Plot({ sweep, measures }: { sweep: SweepInfo; measures: Measure[] }): ReactNode {
  const [address, setAddress] = useAddress();
  const varying = varyingOf(sweep);
  const measure = measures.find(({ title }) => title === address.measure) ?? measures[0];
  const x =
    varying.find((name) => name === address.x) ??
    (sweep.shape && varying.length > 1 ? longestOf(sweep) : varying[varying.length - 1]);
  const others = varying.filter((name) => name !== x);
  const y =
    address.y === NO_PARAMETER ? undefined : (others.find((name) => name === address.y) ?? others.at(-1));
  const { plot, sliders } = useSlice(sweep, y ? [x, y] : [x], y ? MOST_IN_A_MAP : MOST_IN_A_LINE);
  const named = (prefix: string, names: string[]) =>
    names.map((name): [string, string] => [name, prefix + name]);

  return (
    <Card
      title={`${measure.title} by ${y ? `${x} and ${y}` : x}`}
      note={`${plot.data ? sampleNote(plot.data) : ''}Click a point to open it.`}
      controls={
        <>
          <Choice
            label="Figure to plot"
            value={measure.title}
            choices={named(
              '',
              measures.map(({ title }) => title),
            )}
            onChange={(measure) => setAddress({ measure })}
          />
          {others.length > 0 && (
            <>
              <Choice
                label="Across"
                value={x}
                choices={named('Across: ', varying)}
                onChange={(x) => setAddress({ x })}
              />
              <Choice
                label="Up"
                value={y ?? NO_PARAMETER}
                choices={[...named('Up: ', others), [NO_PARAMETER, 'As a line']]}
                onChange={(y) => setAddress({ y })}
              />
            </>
          )}
        </>
      }
    >
      {sliders}
      <Loaded query={plot} height={HEIGHT}>
        {(data) => {
          const isLine = data.free.length === 1;
          return (
            <Chart
              label={isLine ? 'Line plot' : 'Heat map'}
              height={HEIGHT}
              draw={isLine ? lineChart : data.axes ? heatMap : scatterMap}
              data={{
                plot: data,
                free: data.free,
                measure,
                isJoined: Boolean(data.axes) || varying.length === 1,
              }}
              linkOf={(index) => pointLink(sweep, index)}
            />
          );
        }}
      </Loaded>
    </Card>
  );
}
