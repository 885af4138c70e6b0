import type { PortfolioResult } from '@coneyard/models';
import { useMemo, type ReactNode } from 'react';
import { FrontierPlot } from '../charts/frontier-plot.js';
import { Card } from '../components/layout.js';

/** Where one portfolio stands among its assets and the holdings. */
export function RiskAndReturn({ portfolio }: { portfolio: PortfolioResult }): ReactNode {
  const lines = useMemo(
    () => [{ name: 'This portfolio', rows: [{ parameters: {}, portfolio }], isJoined: false }],
    [portfolio],
  );
  return (
    <Card title="Risk and return" note="Beside each asset held alone.">
      <FrontierPlot label="Risk and return" height={320} lines={lines} assets={portfolio.assets} />
    </Card>
  );
}
