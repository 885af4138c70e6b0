import { describe, expect, test } from 'vitest';
import { withAxis, withoutAbandonedAxes } from '../src/editor/axes.js';
import { numberMistake, numberText, readNumber } from '../src/forms/numbers.js';
import { fieldName, valueAt, withValue } from '../src/forms/paths.js';
import { cronOf, timingOf } from '../src/schedules/timing.js';
import { kindOf } from '../src/upload/file-kind.js';
import { inDialogTerms } from '../src/formatting/table-options.js';

describe('a typed number', () => {
  test.for([
    ['7', 0.07],
    ['7%', 0.07],
    [' 12,5 % ', 0.125],
    ['0,125', 0.00125],
    ['−1.1', -0.011],
    ['1,000,000', 10_000],
  ] as const)('%s in percent is %d', ([text, value]) => {
    expect(readNumber(text, { percent: true })).toBe(value);
  });

  test.for(['1,250', '1.2.3', '0x10', 'ten', '5%', '-', 'Infinity'])('%s is refused', (text) => {
    expect(readNumber(text, {})).toBeNaN();
  });

  test('every hundredth of a percent is shown as it was typed', () => {
    const typed = Array.from({ length: 10_000 }, (_, step) => String(step / 100));
    expect(typed.map((text) => numberText(readNumber(text, { percent: true }), { percent: true }))).toEqual(
      typed,
    );
  });

  test('a bound is stated in the unit that is typed', () => {
    expect(numberMistake(1, { percent: true, below: 100 })).toBe('Enter less than 100%.');
    expect(numberMistake(0.99, { percent: true, below: 100 })).toBeUndefined();
  });
});

describe('a draft', () => {
  test('loses the objects that a removal empties, but not an entry of a list', () => {
    const draft = { limits: { cash: { min: 0 } }, groups: [{ max: 1 }] };
    expect(withValue(draft, ['limits', 'cash', 'min'], undefined)).toEqual({ groups: [{ max: 1 }] });
    expect(withValue(draft, ['groups', 0, 'max'], undefined).groups).toEqual([{}]);
    expect(draft.limits.cash.min).toBe(0);
  });

  test('takes any text for a ticker', () => {
    for (const ticker of ['BRK.B', '__proto__', 'constructor']) {
      expect(valueAt({ holdings: {} }, ['holdings', ticker])).toBeUndefined();
      expect(JSON.stringify(withValue({}, ['holdings', ticker], 1))).toBe(`{"holdings":{"${ticker}":1}}`);
    }
    expect(fieldName(['groups', 2, 'max'])).toBe('groups[2].max');
  });

  test('gives each axis a name of its own, and drops it with the last field that uses it', () => {
    const range = { from: 0, to: 1, count: 2 };
    const one = withAxis({ portfolio: { c: 'max_BRK_B / 2' } }, ['portfolio', 'a'], 'max_BRK.B', range);
    const two = withAxis(one, ['portfolio', 'b'], 'max_BRK.B', range);
    const axesWithout = (...keys: string[]) =>
      withoutAbandonedAxes(
        two,
        keys.reduce((draft, key) => withValue(draft, ['portfolio', key], 1), two),
      ).grid;
    expect(axesWithout('a')).toEqual({ max_BRK_B: range, max_BRK_B2: range });
    expect(axesWithout('a', 'c')).toEqual({ max_BRK_B2: range });
    expect(axesWithout('a', 'b', 'c')).toBeUndefined();
  });
});

describe("a schedule's timing", () => {
  test.for([
    ['0 2 * * 1-5', 'weekdays'],
    ['30 18 * * *', 'daily'],
    ['5 7 * * 0,3', 'weekly'],
    ['0 22 L * *', 'monthly'],
    ['0 * * * *', 'hourly'],
    ['@never', 'never'],
  ])('%s is offered in words, and comes back the same', ([cron, repeat]) => {
    expect([timingOf(cron).repeat, cronOf(timingOf(cron))]).toEqual([repeat, cron]);
  });

  test.for(['0 2 1 * 1', '0 2 31 * *', '0 2 * 1 *', '0 0 2 * * *', '@daily'])(
    '%s stays an expression',
    (cron) => {
      expect(timingOf(cron).repeat).toBe('cron');
    },
  );
});

test.for([
  ['set dateOrder=dmy or dateOrder=mdy', 'set “Dates” to “Day first” or “Month first”'],
  ['set decimal=. or decimal=, to say which', 'set “Decimal mark” to “Point” or “Comma” to say which'],
  ['these look like percentages; set unit=percent.', 'these look like percentages; set “Unit” to “Percent”.'],
  ['upload it with kind=returns', 'upload it with “The file holds” set to “Returns”'],
  ['sheet=NAME chooses another', '“Sheet” chooses another'],
  ['as the decimal option says', 'as “Decimal mark” says'],
  ['encoding: "x" is not a known encoding', 'Encoding: "x" is not a known encoding'],
])("the dialog names its controls in '%s'", ([message, text]) => {
  expect(inDialogTerms(message).text).toBe(text);
});

test.for([
  ['book.csv', 'Our book\n\nTicker;Shares\nAMBR;2024\n', 'values'],
  ['long.csv', 'symbol,date,price\nAMBR,Mar 4 2024,10\n', 'series'],
  ['last.csv', 'ticker,close,on\r\nAMBR,10,2024-03-04\r\n', 'series'],
  ['months.txt', ',A,B\n202401,1.2,0.4\n', 'series'],
  ['prices.xlsx', 'PK', 'series'],
  ['model.dat-s', '1\n1\n2\n{1.0}\n', 'job'],
  ['clients.json', '{"portfolio": {}, "accounts": {"dataset": "book"}}', 'sweep'],
])('the dialog tells the kind of %s', async ([name, text, kind]) => {
  expect(await kindOf(new File([text], name))).toBe(kind);
});
