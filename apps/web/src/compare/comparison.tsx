import { Alert, Select, Stack } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useFixed } from '../api/hooks.js';
import { isOfAccounts, isSweep, type Work } from '../api/work.js';
import { FrontierPlot } from '../charts/frontier-plot.js';
import type { FrontierLine } from '../charts/frontier.js';
import { Downloads } from '../components/actions.js';
import { Card, Notes, Quiet, SideBySide } from '../components/layout.js';
import { PagedRows } from '../components/paging.js';
import { Loaded } from '../components/states.js';
import { money, sentence, titleOf, weight } from '../formatting/text.js';
import { Infeasibility } from '../results/answer.js';
import { tradeText } from '../results/holdings.js';
import { accountTradesOffer, tradesCsv, tradesOf } from '../results/trade-list.js';
import { foremost, readAnswers, type Answer } from './answers.js';
import { ValueChanges, WeightChanges } from './changes.js';
import { frontierThrough, overlay } from './frontiers.js';
import { SideBySideTable, type Side } from './side-by-side.js';
import { UnsolvedAccounts } from './unsolved-accounts.js';

interface PointChoiceProps {
  label: string;
  answers: Answer[];
  chosen?: Answer;
  onChange: (key: string) => void;
}

function PointChoice({ label, answers, chosen, onChange }: PointChoiceProps): ReactNode {
  if (answers.length < 2) return null;
  const titles = new Map(answers.map(({ key, title }) => [key, title]));
  return (
    <Select
      label={label}
      searchable
      allowDeselect={false}
      limit={200}
      data={Array.from(titles, ([value, label]) => ({ value, label }))}
      value={chosen?.key}
      onChange={(key) => key && onChange(key)}
    />
  );
}

function Trades({ work, answer, earlier }: { work: Work; answer: Answer; earlier?: Answer }): ReactNode {
  const { portfolio, row, title } = answer;
  if (!portfolio || !(portfolio.trades || earlier?.portfolio)) return null;
  const trades = tradesOf(portfolio, earlier?.portfolio);
  const name = [titleOf(work), work.dataset?.to].filter(Boolean).join(' ');
  const hasAccounts = isOfAccounts(work);
  const own = {
    label: hasAccounts ? 'Trades of this account' : 'trades',
    fileName: `${[name, title, 'trades'].filter(Boolean).join(' ')}.csv`,
    read: async () => tradesCsv([{ account: row?.account, trades }]),
  };
  const cash =
    portfolio.cashLeft === undefined ? '' : ` They leave ${money(portfolio.cashLeft)} in cash, before costs.`;
  return (
    <Card
      title="Trades"
      note={
        portfolio.trades
          ? `From the holdings.${cash}`
          : 'From the earlier weights, since no holdings were given.'
      }
      controls={<Downloads offers={hasAccounts ? [own, accountTradesOffer(work.id, name)] : [own]} />}
    >
      {trades.length === 0 ? (
        <Quiet>There is nothing to trade.</Quiet>
      ) : (
        <PagedRows
          label="Trades"
          compact
          pageSize={10}
          rows={trades}
          keyOf={({ ticker }) => ticker}
          columns={[
            { title: 'Asset', cell: ({ ticker }) => ticker },
            {
              title: { shares: 'Shares', money: 'Amount', weights: 'Trade' }[trades[0].unit],
              cell: tradeText,
              numeric: true,
            },
            { title: 'Weight after', cell: (trade) => weight(trade.weight), numeric: true },
          ]}
        />
      )}
    </Card>
  );
}

function Frontiers({ lines }: { lines: FrontierLine[] }): ReactNode {
  return (
    <Card title="Efficient frontier">
      <FrontierPlot label="Efficient frontier" height={300} lines={lines} />
    </Card>
  );
}

function Compared({
  title,
  sides,
  answers,
}: {
  title: string;
  sides: Side[];
  answers: Answer[][];
}): ReactNode {
  const [keys, setKeys] = useState<{ before?: string; after?: string }>({});
  const [earlier, later] = sides.length > 1 ? answers : [[], answers[0]];
  const find = (answers: Answer[], key?: string) => answers.find((answer) => answer.key === key);
  const after = find(later, keys.after) ?? foremost(later);
  const match = find(earlier, after?.key);
  const before = match ?? find(earlier, keys.before) ?? foremost(earlier);
  const chosen = sides.length > 1 ? [before, after] : [after];
  const { work } = sides[sides.length - 1];
  const areSolvedProblems = [before, after].every(
    (answer) => answer?.status === 'optimal' && !answer.portfolio,
  );
  const lines = overlay(frontierThrough(sides[0].work, earlier, before), frontierThrough(work, later, after));
  const trades = work && after && <Trades work={work} answer={after} earlier={before} />;
  const noun = after?.row?.account === undefined ? 'Point' : 'Account';
  return (
    <>
      {work && isSweep(work) && isOfAccounts(work) && <UnsolvedAccounts sweep={work} />}
      {after?.infeasibility && <Infeasibility message={after.infeasibility.message} />}
      <Notes title="Notes" notes={after?.notes} />
      <SideBySide>
        <Card title={title}>
          <PointChoice
            label={noun}
            answers={later}
            chosen={after}
            onChange={(after) => setKeys({ ...keys, after })}
          />
          {!match && (
            <PointChoice
              label={`${noun} before`}
              answers={earlier}
              chosen={before}
              onChange={(before) => setKeys({ ...keys, before })}
            />
          )}
          <SideBySideTable sides={sides} answers={chosen} />
        </Card>
        <div className="card-column">
          {lines.length > 0 && <Frontiers lines={lines} />}
          {before?.portfolio && after?.portfolio && (
            <WeightChanges before={before.portfolio} after={after.portfolio} />
          )}
          {before && after && areSolvedProblems && (
            <ValueChanges
              before={before}
              after={after}
              scope={[sides.map(({ work }) => [work?.id, work?.finishedAt]), before.key, after.key]}
            />
          )}
          {lines.length === 0 && trades}
        </div>
      </SideBySide>
      {lines.length > 0 && trades}
    </>
  );
}

interface ComparisonProps {
  title: string;
  before?: Side;
  after: Side;
  /** Why the later one has no answer. */
  reason?: string | null;
}

export function Comparison({ title, before, after, reason }: ComparisonProps): ReactNode {
  const sides = before ? [before, after] : [after];
  const answers = useFixed(['answers', sides.map(({ work }) => [work?.id, work?.finishedAt])], () =>
    Promise.all(sides.map(({ work }) => (work ? readAnswers(work) : []))),
  );
  return (
    <Stack>
      {reason && (
        <Alert color="red" icon={<CircleAlert />}>
          {sentence(reason)}
        </Alert>
      )}
      <Loaded query={answers} height={300}>
        {(answers) => <Compared title={title} sides={sides} answers={answers} />}
      </Loaded>
    </Stack>
  );
}
