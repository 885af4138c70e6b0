import { formatSeconds, type Solution } from '@coneyard/client';
import { Alert, Flex, Text } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { usePart } from '../api/hooks.js';
import { Card, Facts, Folded, Notes } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { explain } from '../formatting/outcomes.js';
import { figure, sentence } from '../formatting/text.js';
import { NoWorkerWarning } from '../workers/warning.js';
import { Backtest } from './backtest.js';
import { Conflicts } from './conflicts.js';
import { Holdings } from './holdings.js';
import { RiskAndReturn } from './risk-and-return.js';
import { searchFacts } from './search.js';
import type { Source } from './source.js';
import { Values } from './values.js';

export function Infeasibility({ message }: { message: string }): ReactNode {
  return (
    <Alert color="orange" icon={<CircleAlert />} title="No portfolio meets all of these limits">
      {sentence(message)}
    </Alert>
  );
}

function Summary({ source: { work, solve }, result }: { source: Source; result?: Solution }): ReactNode {
  const { state, status, primalObjective, iterations, solveSeconds } = solve;
  const isPortfolio = work.kind === 'portfolio';
  return (
    <Card>
      <Flex
        gap="sm"
        wrap="wrap"
        justify="space-between"
        {...(isPortfolio ? { align: 'center' } : { direction: 'column' })}
      >
        <Text role="status">{explain(solve, result)}</Text>
        {state === 'completed' && (
          <Facts
            large={!isPortfolio}
            values={{
              Objective: status === 'optimal' && !isPortfolio && figure(primalObjective, 8),
              ...(result && searchFacts(result, !isPortfolio)),
              Iterations: iterations,
              'Solve time': solveSeconds !== null && formatSeconds(solveSeconds),
            }}
          />
        )}
      </Flex>
    </Card>
  );
}

function PortfolioAnswer({ source, result }: { source: Source; result: Solution }): ReactNode {
  const { portfolio, backtest, infeasibility, conflicts } = result;
  return (
    <>
      {infeasibility && <Infeasibility message={infeasibility.message} />}
      {backtest && <Backtest backtest={backtest} />}
      {portfolio && (
        <Holdings
          title={backtest ? 'The last rebalance' : 'Portfolio'}
          portfolio={portfolio}
          name={source.name}
        />
      )}
      {portfolio?.assets && !backtest && <RiskAndReturn portfolio={portfolio} />}
      {conflicts && !infeasibility && <Conflicts conflicts={conflicts} />}
    </>
  );
}

/** A Result with more numbers than this is fetched only for what nothing else tells. */
const MOST_VARIABLES = 100_000;

function useResult({ work, name, solve, solution, variableCount = 0 }: Source) {
  const isWanted =
    work.kind === 'portfolio' || solve.status === 'prim_infeas_cer' || variableCount <= MOST_VARIABLES;
  return usePart(work, [name, 'solution'], async () =>
    solve.state === 'completed' && isWanted ? solution() : null,
  );
}

/** `children` say how the solver went about it. A portfolio keeps them, and its conic problem's values, folded. */
export function Answer({ source, children }: { source: Source; children?: ReactNode }): ReactNode {
  const { work, solve } = source;
  const result = useResult(source);
  const isCompleted = solve.state === 'completed';
  const hasValues =
    isCompleted && solve.status !== 'prim_infeas_cer' && !result.isPending && result.data?.x !== null;
  const inner = (
    <>
      {hasValues && <Values source={source} isFeasible={result.data?.nodes !== undefined} />}
      {children}
    </>
  );
  const isPortfolio = work.kind === 'portfolio' && isCompleted;
  return (
    <>
      {solve.state === 'queued' && <NoWorkerWarning />}
      <Summary source={source} result={result.data ?? undefined} />
      {isCompleted && (
        <Loaded query={result}>
          {(result) =>
            result && (
              <>
                <Notes title="Notes" notes={result.notes} />
                {isPortfolio ? (
                  <PortfolioAnswer source={source} result={result} />
                ) : (
                  result.conflicts && <Conflicts conflicts={result.conflicts} />
                )}
              </>
            )
          }
        </Loaded>
      )}
      {isPortfolio ? (hasValues || children) && <Folded title="The solver's view">{inner}</Folded> : inner}
    </>
  );
}
