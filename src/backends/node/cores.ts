// How many cores the process may use. Node 20 counts those that it may run on, but not a container's share of their time.
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

const read = (file: string): string => {
  try {
    return existsSync(file) ? readFileSync(file, 'utf8') : '';
  } catch {
    return '';
  }
};

/** A group's own quota in cores, from the files of cgroup v2 or v1. No quota is written as `max` or as −1. */
function quotaIn(folder: string): number {
  const text =
    read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
  const [quota, period] = text.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Number.POSITIVE_INFINITY;
}

/**
 * The least quota of the process's control group and those above it, rounded up to whole cores. A container may see its
 * own group at the top of the mount, where the walk ends.
 * @param root where /proc and /sys are
 */
export function cpuQuota(root = ''): number {
  let least = Number.POSITIVE_INFINITY;
  for (const [, controllers, group] of read(`${root}/proc/self/cgroup`).matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    for (const mount of new Set(controllers === '' ? [''] : [controllers, 'cpu'])) {
      for (let path = posix.normalize(group); ; path = posix.dirname(path)) {
        least = Math.min(least, quotaIn(posix.resolve(`${root}/sys/fs/cgroup/${mount}${path}`)));
        if (path === '/') break;
      }
    }
  }
  return Math.ceil(least);
}

export function usableCores(): number {
  return Math.min(availableParallelism(), cpuQuota());
}
