import type { Sweep } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { inputsOf, solved, STOCKS, valuesTable } from '../../portfolio/test/solving.js';
import { rowWriter, solveSweep, toRow } from '../src/index.js';

const stocks = { ...STOCKS, assets: STOCKS.assets.with(1, 'BRK.B') };
const portfolio = {
  data: { dataset: 'stocks', assets: ['AAPL', 'BRK.B', 'JNJ', 'KO'], periodsPerYear: 252 },
  objective: { type: 'utility' as const, riskAversion: 4 },
  holdingsUnit: 'shares' as const,
  costs: { linear: 0.002 },
  limits: { maxWeight: 'cap' },
};
const ACCOUNTS = [
  { id: '007', holdings: { AAPL: 100, 'BRK.B': 900 }, cash: 2500, parameters: { cap: 0.5 } },
  { id: '=Smith, J', holdings: { KO: 40 }, parameters: { cap: 0.35 } },
];
const TABLES = {
  stocks,
  byRow: valuesTable(['owner', 'KO', 'cap', 'BRK.B', 'AAPL', 'cash'], {
    '007': ['Bond', null, 0.5, 900, 100, 2500],
    '=Smith, J': ['Smith', 40, 0.35, 0, null, null],
  }),
  byColumn: valuesTable(['007', '=Smith, J'], {
    AAPL: [100, null],
    'BRK.B': [900, 0],
    KO: [null, 40],
    CASH: [2500, null],
  }),
  limits: valuesTable(['cap', 'age'], { '=Smith, J': [0.35, 70], closed: [1, 1], '007': [0.5, 40] }),
};
const run = (sweep: Sweep) => solveSweep(sweep, inputsOf(TABLES));

function csvOf(sweep: Sweep): string[] {
  const points = run(sweep);
  const writer = rowWriter(points.layout, { format: 'csv' });
  return [writer.header, ...[...points].map((outcome) => writer.line(toRow(outcome)))];
}

describe('accounts', () => {
  it.each([[ACCOUNTS], [{ dataset: 'byRow' }], [{ dataset: 'byColumn', parameters: { dataset: 'limits' } }]])(
    'from %j each get the trades that they would get alone',
    (accounts) => {
      const outcomes = [...run({ portfolio, accounts })];
      expect(outcomes).toHaveLength(2);
      ACCOUNTS.forEach(({ id, parameters, ...own }, k) => {
        const { trades, cashLeft } = solved(
          { ...portfolio, ...own, limits: { maxWeight: parameters.cap } },
          { stocks },
        ).portfolio!;
        expect(outcomes[k]).toMatchObject({
          account: id,
          parameters,
          result: { portfolio: { trades, cashLeft } },
        });
      });
    },
  );

  it.each([{ grid: { a: [1, 9] } }, { points: [{ a: 1 }, { a: 9 }] }])('vary slowest beside %j', (points) => {
    const swept = { ...portfolio, objective: { ...portfolio.objective, riskAversion: 'a' } };
    expect(
      [...run({ portfolio: swept, accounts: ACCOUNTS, ...points })].map(
        ({ account, parameters }) => `${account} ${parameters.a}`,
      ),
    ).toEqual(['007 1', '007 9', '=Smith, J 1', '=Smith, J 9']);
  });

  it('fail alone, and say why in their row', () => {
    const accounts = [
      { id: 'gone', holdings: { ENRON: 5, KO: 1 }, parameters: { cap: 1 } },
      { id: 'bare', holdings: { KO: 1 } },
      { id: 'tight', holdings: { KO: 1 }, parameters: { cap: 0.2 } },
      ACCOUNTS[1],
    ];
    const [header, ...lines] = csvOf({ portfolio, accounts });
    expect(header).toMatch(/^index,account,cap,state,.*,cashLeft,.*trade\.BRK\.B,.*position\.KO/);
    expect(lines).toEqual(
      [
        /^0,gone,1,failed.*ENRON/,
        /^1,bare,,failed.*no value for ""cap""/,
        /^2,tight,.*with maxWeight 20% the most is 80%/,
        /^3,"'=Smith, J",0.35,completed,optimal/,
      ].map((line) => expect.stringMatching(line)),
    );
  });

  it.each([
    [{ accounts: [ACCOUNTS[0], ACCOUNTS[0]] }, /accounts\[1\].id: "007" is used twice/],
    [
      { accounts: [{ id: 'a', holdings: { KO: '5' } }] as any },
      /accounts\[0\].holdings.KO: expected a finite number/,
    ],
    [{ accounts: [{ id: 'a' }] as any }, /accounts\[0\].holdings: /],
    [{ accounts: { dataset: 'byColumn' } }, /unknown parameter "cap"/],
    [{ accounts: { dataset: 'limits' } }, /names none of the portfolio's assets/],
    [
      { accounts: [{ ...ACCOUNTS[0], parameters: { cap: 1, cpa: 1 } }] },
      /"cpa" is in none of the portfolio's expressions/,
    ],
    [{ accounts: ACCOUNTS, grid: { cap: [1] } }, /"cap" has two sources/],
    [
      { accounts: ACCOUNTS, portfolio: { ...portfolio, holdings: 1 } },
      /holdings: cannot be given together with accounts/,
    ],
  ])('are refused in %j', (sweep, message) => expect(() => run({ portfolio, ...sweep })).toThrow(message));
});

describe('a swept window', () => {
  const objective = { type: 'min_risk' as const };
  const windows = {
    portfolio: { data: { dataset: 'stocks', lookback: 'days', asOf: 'day' }, objective },
    grid: { day: ['2022-01-31', '2022-10-30'], days: [40, 200] },
  };

  it('is that of the same portfolio in numbers, or fails its point alone', () => {
    const outcomes = [...run(windows)];
    expect(outcomes[1].error).toMatch(/up to 2022-01-31, but 200 are needed/);
    const alone = solved({
      data: { dataset: 'stocks', lookback: 200, asOf: '2022-10-30' },
      objective,
    }).portfolio!;
    expect(outcomes[3].result!.portfolio).toMatchObject({
      asOf: '2022-10-28',
      volatility: expect.closeTo(alone.volatility, 7),
    });
    expect(csvOf(windows)[1]).toMatch(/^0,2022-01-31,40,completed/);
  });

  it('needs dates for asOf', () => {
    expect(() => run({ ...windows, grid: { day: ['31/1/2022'], days: [40] } })).toThrow(/grid.day\[0\]: /);
  });

  it('makes each point a whole backtest', () => {
    const backtest = { from: '2022-06-01', every: 'month' as const };
    const sweep = {
      portfolio: { data: { dataset: 'stocks', lookback: 'days' }, objective, benchmark: 0.1, backtest },
      grid: { days: [30, 120] },
    };
    for (const { parameters, result } of run(sweep)) {
      const alone = solved({
        ...sweep.portfolio,
        data: { dataset: 'stocks', lookback: parameters.days },
      }).backtest!;
      expect(result!.backtest!.values).toEqual(alone.values.map((value) => expect.closeTo(value, 4)));
    }
    expect(csvOf(sweep)[0]).toMatch(/backtest\.sharpe,.*benchmark\.maxDrawdown/);
  });
});
