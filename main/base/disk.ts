// Room on the disk that holds a path, which need not exist yet.
import { existsSync, statfsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

const nearest = (path: string): string =>
  existsSync(path) || path === dirname(path) ? path : nearest(dirname(path));

export const diskOf = (path: string): number => statSync(nearest(path)).dev;

/** Infinite on a network disk that gives no figures. */
export function freeBytes(path: string): number {
  const { bavail, bsize, blocks } = statfsSync(nearest(path));
  return blocks ? bavail * bsize : Infinity;
}
