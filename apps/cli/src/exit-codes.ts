export const ExitCode = {
  ok: 0,
  failed: 1,
  badInput: 2,
  unsolved: 3,
  unreachable: 4,
  denied: 5,
} as const;
export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode];

const MEANINGS: Record<ExitCode, string> = {
  [ExitCode.ok]: 'done; a proof of infeasibility or unboundedness is an answer too',
  [ExitCode.failed]: 'the work or a check failed',
  [ExitCode.badInput]: 'an argument, setting or file was refused',
  [ExitCode.unsolved]: 'a solve ended with the status unknown',
  [ExitCode.unreachable]: 'the server or the database cannot be reached',
  [ExitCode.denied]: 'the API key is missing, wrong or not allowed to do this',
};

export function exitCodeHelp(): string {
  const lines = Object.entries(MEANINGS).map(([code, meaning]) => `  ${code}  ${meaning}`);
  return ['', 'Exit codes:', ...lines].join('\n');
}
