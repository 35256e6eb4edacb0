import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { dirname, join } from 'node:path';

export const MEGABYTE = 2 ** 20;

/** What this process may use: its container's limits, where it has any. */
export interface Machine {
  readonly cpus: number;
  readonly memoryMb: number;
}

export function measureMachine(): Machine {
  const quota = Math.ceil(cpuQuota('/sys/fs/cgroup', readOrEmpty('/proc/self/cgroup')));
  return {
    cpus: Math.min(availableParallelism(), quota),
    memoryMb: Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / MEGABYTE),
  };
}

/** In CPUs, or Infinity. Node 20 ignores it. `membership` is the text of /proc/self/cgroup. */
export function cpuQuota(root: string, membership: string): number {
  const ratio = (quota: string, period: string): number =>
    Number(quota) > 0 && Number(period) > 0 ? Number(quota) / Number(period) : Infinity;
  let least = ratio(readOrEmpty(join(root, 'cpu/cpu.cfs_quota_us')), readOrEmpty(join(root, 'cpu/cpu.cfs_period_us')));
  // In version 2 the limit of every enclosing group holds as well.
  for (let group = /^0::(\/.*)$/m.exec(membership)?.[1] ?? '/'; ; group = dirname(group)) {
    const [quota, period] = readOrEmpty(join(root, group, 'cpu.max')).split(' ');
    least = Math.min(least, ratio(quota, period));
    if (group === '/') return least;
  }
}

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
