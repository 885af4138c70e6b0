import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';

function readWords(path: string): string[] {
  try {
    return readFileSync(path, 'utf8').trim().split(/\s+/);
  } catch {
    return [];
  }
}

/** A quota of `max` or -1, or a missing file, is no limit. */
function cores([quota, period]: string[]): number {
  const limit = Number(quota) / Number(period);
  return limit > 0 ? limit : Infinity;
}

/** The tightest CPU quota on this process's cgroup and its ancestors, in cores. */
function cgroupLimit(root: string): number {
  const mount = join(root, 'sys/fs/cgroup');
  const version1 = ['cpu.cfs_quota_us', 'cpu.cfs_period_us'].map(
    (file) => readWords(join(mount, 'cpu', file))[0],
  );
  let limit = cores(version1);

  const membership = readWords(join(root, 'proc/self/cgroup')).find((line) => line.startsWith('0::'));
  for (let group = membership?.slice('0::'.length) ?? '/'; ; group = dirname(group)) {
    limit = Math.min(limit, cores(readWords(join(mount, group, 'cpu.max'))));
    if (group === dirname(group)) return limit;
  }
}

/** Whole cores this process may keep busy. Rounded down, since threads beyond the quota are only throttled. */
export function usableCores(root = '/', machineCores = availableParallelism()): number {
  return Math.max(1, Math.floor(Math.min(cgroupLimit(root), machineCores)));
}
