import { InputError } from '@coneyard/models';

const OPENING_LENGTH = 4096;
const SAVE_FROM_MOSEK = 'have MOSEK save it as .task or .ptf';
const EXPORT = 'export the model as MPS or LP';

/** Formats that people send by mistake: how each begins, its name, and what to do. */
const UNREAD_FORMATS: [opening: RegExp, name: string, advice: string][] = [
  [
    /^\[(comment|vendor|problemname|hints|variables|objective|constraints|bounds)\b/,
    "MOSEK's OPF",
    SAVE_FROM_MOSEK,
  ],
  [/^(MSKB|NAME +:.*\s+PROBLEM STATUS)/, 'a solution from MOSEK', 'send the problem instead'],
  [/^BEGIN MOSEK/, "MOSEK's parameter format", 'send the problem instead'],
  [/^[gb]\d+ \d+ \d+ /, "AMPL's NL", EXPORT],
  [/^(set|param|var) +\w+[^;]*;/, 'AMPL or GNU MathProg', EXPORT],
  [/^(\$title|\$ontext|\$offlisting|sets?\s|(positive |binary )?variables?\s)/i, 'GAMS', EXPORT],
  [/^(\/[*/][^{]*?)?(max|min)\w* *:[^;]*;/i, "lp_solve's own LP", 'export the model as MPS'],
  [/^(<\?xml[^>]*>\s*)?<osil/, 'OSiL', EXPORT],
  [/^QPLIB_\d+/, 'QPLIB', "use the instance's LP file"],
  [/^MATLAB \d\.\d MAT-file/, "MATLAB's MAT", 'export the model as MPS, CBF or SDPA'],
];

/** Refuses, by its name, a format that is recognised but not read. */
export function refuseUnreadFormat(text: string): void {
  const opening = text
    .slice(0, OPENING_LENGTH)
    .replace(/^[ \t]*[#*%].*/gm, '')
    .trimStart();
  const found = UNREAD_FORMATS.find(([pattern]) => pattern.test(opening));
  if (found) throw new InputError(`this file is ${found[1]}, a format that is not read; ${found[2]}`);
}
