/** What a number in a form stands for, and which values make sense. Bounds are in the units that are typed. */
export interface Quantity {
  percent?: boolean;
  whole?: boolean;
  min?: number;
  max?: number;
  above?: number;
  below?: number;
}

/** Enough for anything typed, and few enough that 7% is 0.07 and not 0.07000000000000001. */
const DIGITS = 15;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** A thousand in one country, and one in the next. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
const GROUPED = /^[+-]?\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d*)$/;

const tidy = (value: number) => Number(value.toPrecision(DIGITS));

export function numberText(value: number, { percent }: Quantity): string {
  return String(percent ? tidy(value * 100) : value);
}

/** The value that was typed, or NaN. A decimal comma, a percent sign and grouped thousands are understood. */
export function readNumber(text: string, { percent }: Quantity): number {
  const bare = text.replace(/\s/g, '').replace('−', '-');
  const digits = percent ? bare.replace(/%$/, '') : bare;
  const plain = GROUPED.test(digits) ? digits.replaceAll(',', '') : digits.replace(',', '.');
  if (AMBIGUOUS.test(digits) || !DECIMAL.test(plain)) return NaN;
  return percent ? tidy(Number(plain) / 100) : Number(plain);
}

export function numberMistake(value: number, quantity: Quantity): string | undefined {
  const { percent, whole, min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = quantity;
  const [shown, unit] = [percent ? tidy(value * 100) : value, percent ? '%' : ''];
  if (!Number.isFinite(value)) return `Enter a number, such as ${whole ? '1250' : '12.5'}.`;
  if (whole && !Number.isInteger(value)) return 'Enter a whole number.';
  if (shown < min) return `Enter ${min}${unit} or more.`;
  if (shown > max) return `Enter ${max}${unit} or less.`;
  if (shown <= above) return `Enter more than ${above}${unit}.`;
  if (shown >= below) return `Enter less than ${below}${unit}.`;
  return undefined;
}
