// Installs and builds whatever is missing or out of date, and shows the tools' output only if one fails.
// It runs before anything is installed, so it may import nothing but Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

function checkNodeVersion() {
  const floor = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(floor, 'en', { numeric: true }) >= 0) return;
  console.error(`Coneyard needs Node ${floor} or newer, and this is ${process.versions.node}.`);
  process.exit(1);
}

function isInstalled() {
  return Object.entries(readJson('package-lock.json').packages).every(([folder, locked]) => {
    if (folder === '' || locked.optional || locked.devOptional) return true;
    return (
      existsSync(join(root, folder, 'package.json')) &&
      readJson(folder, 'package.json').version === locked.version
    );
  });
}

function step(title, command) {
  // Standard error, since `npm pack` runs this too and its standard output is read by programs.
  console.error(`${title}...`);
  // Settings of the npm that started this script, such as a global install, are not meant for this one.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|location|prefix|dry_run|allow_scripts)$/i.test(name),
  );
  const { status, signal, stdout, stderr } = spawnSync(command, {
    cwd: root,
    env: Object.fromEntries(inherited),
    shell: true,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === 0) return;
  if (!signal) console.error(`${stdout}${stderr}\n"${command}" failed.`);
  process.exit(status ?? 1);
}

checkNodeVersion();
if (!isInstalled())
  step('Installing dependencies', 'npm ci --include=dev --ignore-scripts --no-audit --no-fund');
step('Building', 'npm run build');
