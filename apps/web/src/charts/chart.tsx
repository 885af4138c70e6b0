import { useComputedColorScheme } from '@mantine/core';
import { useShallowEffect } from '@mantine/hooks';
import type { EChartsType } from 'echarts/core';
import { use, useEffect, useEffectEvent, useRef, useState, Suspense, type ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { INKS, type Drawing, type Ink } from './style.js';

interface ChartProps<Data> {
  label: string;
  height: number;
  draw: (data: Data, ink: Ink) => Drawing;
  /** It is drawn again only when one of this object's own values changes. */
  data: Data;
  /** Where a click on a sweep's point leads. */
  linkOf?: (index: number) => string;
}

/** The chart library is half of the dashboard's code, so pages without a chart do not wait for it. */
let engine: Promise<typeof import('./engine.js')> | undefined;
const loadEngine = () => (engine ??= import('./engine.js'));

function Canvas<Data extends object>({ height, draw, data, linkOf }: ChartProps<Data>): ReactNode {
  const { init } = use(loadEngine());
  const scheme = useComputedColorScheme('light', { getInitialValueInEffect: false });
  const element = useRef<HTMLDivElement>(null);
  const drawing = useRef<Drawing>(undefined);
  const [chart, setChart] = useState<EChartsType>();
  const isLeaving = useRef(false);
  // A click on a mark is also a click on the plot, and must add only one step to the history.
  const open = useEffectEvent((index?: number) => {
    if (index === undefined || !linkOf || isLeaving.current) return;
    isLeaving.current = true;
    navigate(linkOf(index));
  });

  useEffect(() => {
    const host = element.current as HTMLElement;
    const created = init(host, undefined, { renderer: 'svg' });
    created.on('click', ({ data: item }) => open((item as { index?: number } | undefined)?.index));
    created.getZr().on('click', ({ offsetX, offsetY }) => {
      const pointAt = drawing.current?.pointAt;
      if (!pointAt || !created.containPixel({ gridIndex: 0 }, [offsetX, offsetY])) return;
      open(pointAt(created.convertFromPixel({ xAxisIndex: 0 }, offsetX)));
    });
    const observer = new ResizeObserver(() => created.resize());
    observer.observe(host);
    setChart(created);
    return () => {
      observer.disconnect();
      created.dispose();
    };
  }, [init]);

  useShallowEffect(() => {
    if (!chart || chart.isDisposed()) return;
    drawing.current = draw(data, INKS[scheme]);
    chart.setOption(drawing.current.option, { notMerge: true });
  }, [chart?.id, draw, data, scheme]);

  return <div ref={element} style={{ height, overflow: 'hidden' }} />;
}

export function Chart<Data extends object>(props: ChartProps<Data>): ReactNode {
  return (
    <div role="img" aria-label={props.label} style={{ height: props.height }}>
      <Suspense>
        <Canvas {...props} />
      </Suspense>
    </div>
  );
}
