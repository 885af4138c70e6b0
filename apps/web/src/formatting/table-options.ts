/** How a table is read: each option's control, and the titles of its values. An option without them is typed. */
export const TABLE_OPTIONS: Record<
  string,
  { label: string; titles?: Record<string, string>; placeholder?: string }
> = {
  kind: {
    label: 'The file holds',
    titles: { prices: 'Prices', returns: 'Returns', values: 'Values by ticker' },
  },
  unit: { label: 'Unit', titles: { '': 'Detect', fraction: 'Fractions', percent: 'Percent' } },
  dateOrder: {
    label: 'Dates',
    titles: { '': 'Detect', dmy: 'Day first', mdy: 'Month first', ymd: 'Year first' },
  },
  decimal: { label: 'Decimal mark', titles: { '': 'Detect', '.': 'Point', ',': 'Comma' } },
  delimiter: { label: 'Separator', placeholder: 'Detect' },
  encoding: { label: 'Encoding', placeholder: 'Detect' },
  sheet: { label: 'Sheet', placeholder: 'The first' },
  table: { label: 'Table number', placeholder: 'The first' },
  layout: { label: 'Columns', titles: { '': 'Detect', wide: 'Each is an asset' } },
  tickerColumn: { label: 'Column of tickers', placeholder: 'Detect' },
  field: { label: 'Column to read', placeholder: 'Adjusted close' },
  asset: { label: 'Name of the security', placeholder: "The file's name" },
};

const NAMES = Object.keys(TABLE_OPTIONS).join('|');
/** "the unit option", "unit=percent or unit=fraction", or "unit:" before a reason. */
const MENTION = new RegExp(
  String.raw`\bthe (?<named>${NAMES}) option|\b(?<key>${NAMES})=(?<value>[\w-]+|[.,])(?: or \k<key>=(?<other>[\w-]+|[.,]))?|(?<=^|: )(?<field>${NAMES}):`,
  'g',
);

/** The server's message with the dialog's controls in place of the API's options, and the options that it names. */
export function inDialogTerms(message: string): { text: string; options: string[] } {
  const options: string[] = [];
  const text = message.replace(MENTION, (...match) => {
    const { named, key, value, other, field } = match.at(-1) as Record<string, string | undefined>;
    const option = (named ?? key ?? field) as string;
    const { label, titles } = TABLE_OPTIONS[option];
    options.push(option);
    if (field) return `${label}:`;
    // A value in capitals, as in sheet=NAME, stands for whatever the user will enter.
    const values = [value, other].flatMap((word) =>
      word && !/^[A-Z]+$/.test(word) ? `“${titles?.[word] ?? word}”` : [],
    );
    return `“${label}”${values.length > 0 ? ` set to ${values.join(' or ')}` : ''}`;
  });
  return { text: text.replace(/\b(set “[^”]+”) set to/g, '$1 to'), options };
}
