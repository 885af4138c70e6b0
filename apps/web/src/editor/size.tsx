import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { plural, whole } from '../formatting/text.js';
import { valueAt, type Json } from '../forms/paths.js';
import { gridOf, lengthOf } from './axes.js';
import { isSweepRequest } from './request.js';

/** How much a request asks for, such as "A sweep of 120 portfolios". */
export function RequestSize({ request }: { request: Json }): ReactNode {
  const { portfolio, points, accounts } = request;
  const noun = valueAt(portfolio, ['backtest']) ? 'backtest' : portfolio ? 'portfolio' : 'problem';
  const axes = Object.entries(gridOf(request));
  const count = Array.isArray(points)
    ? points.length
    : axes.reduce((product, [, axis]) => product * lengthOf(axis), 1);
  return (
    <div>
      <Text fw={600} size="sm">
        {isSweepRequest(request) ? `A sweep of ${plural(count, noun)}` : `One ${noun}`}
        {accounts !== undefined && ' for each account'}
      </Text>
      <Text size="xs" c="dimmed">
        {axes.map(([name, axis]) => `${whole(lengthOf(axis))} of ${name}`).join(' × ')}
      </Text>
    </div>
  );
}
