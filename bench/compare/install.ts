import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'tsdown';
import type { PeerName } from './protocol.js';
import { SolverProcess } from './solver-process.js';

const inBench = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Creates the peers' virtual environment, or brings it up to date, and returns its interpreter. */
export function installPeers(list = 'requirements.txt'): string {
  const environment = inBench('peers/.venv');
  const python = join(environment, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
  const requirements = inBench(`peers/${list}`);
  const stamp = join(environment, `installed-${list}`);
  const wanted = readFileSync(requirements, 'utf8');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return python;

  console.error(`Installing the peers in ${environment}`);
  const run = (command: string, ...args: string[]) =>
    execFileSync(command, args, { stdio: ['ignore', 2, 2] });
  if (!existsSync(python)) run(process.env.PYTHON ?? 'python3', '-m', 'venv', environment);
  run(python, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', requirements);
  writeFileSync(stamp, wanted);
  return python;
}

export function peerProcess(name: PeerName): SolverProcess {
  return new SolverProcess(name, [installPeers(), inBench('peers/serve.py'), name]);
}

/** Bundles the solver as the package does, so that no loader's code is measured with it. */
export async function coneyardProcess(): Promise<SolverProcess> {
  const outDir = inBench('generated/runner');
  await build({
    config: false,
    entry: [inBench('compare/serve-coneyard.ts')],
    outDir,
    platform: 'node',
    format: 'esm',
    fixedExtension: true,
    dts: false,
    logLevel: 'error',
  });
  return new SolverProcess('coneyard', [process.execPath, '--expose-gc', join(outDir, 'serve-coneyard.mjs')]);
}
