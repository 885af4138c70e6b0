import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Child, type ChildOptions, ROOT } from '../support/index.js';

let toolsFolder: string | undefined;

/** A path in the folder of helm and the schema validators, which are installed on first use. */
export function tool(path: string): string {
  toolsFolder ??= execFileSync(join(ROOT, 'deploy/install-tools.sh'), { encoding: 'utf8' }).trim();
  return join(toolsFolder, path);
}

/** What npm tells a script about its project; a user's shell has none of it. */
const NPM_SCRIPT_VARIABLE = /^(npm_(package|lifecycle|command|config_(local_)?prefix)|INIT_CWD$|NODE_ENV$)/;

/** An environment in which nothing of this checkout can be found by accident. */
export function userEnvironment(): NodeJS.ProcessEnv {
  const cleared = Object.keys(process.env).filter((name) => NPM_SCRIPT_VARIABLE.test(name));
  const path = process.env.PATH!.split(':').filter((folder) => !folder.includes('node_modules'));
  return { ...Object.fromEntries(cleared.map((name) => [name, undefined])), PATH: path.join(':') };
}

/** Runs a command that has to succeed, and returns its standard output. */
export async function run(command: string, args: string[], options: ChildOptions = {}): Promise<string> {
  const env = { ...userEnvironment(), ...options.env };
  const { code, stdout, stderr } = await new Child(command, args, { ...options, env }).finished;
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} exited with ${code}\n${stdout}${stderr}`);
  return stdout;
}

/** Fills `target` with what a fresh clone would hold, uncommitted work included. */
export async function copySources(target: string): Promise<void> {
  const listing = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: ROOT,
  });
  for (const file of listing.split('\0').filter((name) => name && existsSync(join(ROOT, name)))) {
    mkdirSync(dirname(join(target, file)), { recursive: true });
    copyFileSync(join(ROOT, file), join(target, file));
  }
}
