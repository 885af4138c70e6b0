/** Text for `addHelpText('after', ...)`: each example is a command line and what it does. */
export function examples(...entries: [commandLine: string, purpose: string][]): string {
  const lines = entries.flatMap(([commandLine, purpose]) => [`  # ${purpose}`, `  ${commandLine}`]);
  return ['', entries.length === 1 ? 'Example:' : 'Examples:', ...lines].join('\n');
}
