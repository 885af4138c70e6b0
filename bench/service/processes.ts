import { existsSync, readFileSync } from 'node:fs';

/** Linux counts CPU time in hundredths of a second. */
const TICK_SECONDS = 0.01;
/** In /proc/PID/stat after the name: user and system time, the process's own and its ended children's. */
const CPU_FIELDS = [11, 12, 13, 14];

export const HAS_PROC = existsSync('/proc/self/status');

/** Empty for a process that has just ended. */
function read(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

export function withChildren(pid: number): number[] {
  const children = read(pid, `task/${pid}/children`).split(' ').filter(Boolean);
  return [pid, ...children.flatMap((child) => withChildren(Number(child)))];
}

/** Used so far by the process and its descendants. */
export function cpuSeconds(pid: number): number {
  const ticks = withChildren(pid).flatMap((each) => {
    const fields = read(each, 'stat').split(') ').at(-1)?.split(' ') ?? [];
    return CPU_FIELDS.map((field) => Number(fields[field] ?? 0));
  });
  return TICK_SECONDS * ticks.reduce((sum, count) => sum + count);
}

function statusMb(pid: number, field: string): number {
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(read(pid, 'status'))?.[1] ?? 0) / 1024;
}

export function residentMb(pid: number): number {
  return statusMb(pid, 'VmRSS');
}

/** The most that the process, or any one of its live descendants, has ever held. */
export function peakMb(pid: number): number {
  return Math.max(...withChildren(pid).map((each) => statusMb(each, 'VmHWM')));
}

/** Starts a watch on the share of the wanted CPU time that a virtual machine's host gives to others. */
export function watchStolenShare(): () => number {
  const read = () => {
    const [user, nice, system, , , irq, softirq, stolen] = readFileSync('/proc/stat', 'utf8')
      .split(/\s+/)
      .slice(1)
      .map(Number);
    return { stolen, wanted: user + nice + system + irq + softirq + stolen };
  };
  const before = read();
  return () => {
    const after = read();
    return (after.stolen - before.stolen) / (after.wanted - before.wanted);
  };
}
