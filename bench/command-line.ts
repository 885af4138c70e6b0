import { InvalidArgumentError, type Command } from 'commander';

export function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Expected a number above 0.');
  return Number(text);
}

/** A parser for a comma-separated choice among `known`. */
export function someOf<Name extends string>(known: readonly Name[]): (text: string) => Name[] {
  return (text) => {
    const unknown = text.split(',').find((name) => !known.includes(name as Name));
    if (unknown !== undefined)
      throw new InvalidArgumentError(`"${unknown}" is not one of ${known.join(', ')}.`);
    return known.filter((name) => text.split(',').includes(name));
  };
}

/** Whether a name matches one of the regular expressions, ignoring case. With none, every name does. */
export function matcher(patterns: string[]): (name: string) => boolean {
  const expressions = patterns.map((pattern) => new RegExp(pattern, 'i'));
  return (name) => expressions.length === 0 || expressions.some((expression) => expression.test(name));
}

export async function runCommand(command: Command): Promise<void> {
  try {
    await command.parseAsync();
  } catch (error) {
    console.error(`${command.name()}: ${(error as Error).message}`);
    process.exitCode = 2;
  }
}
