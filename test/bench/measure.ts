// Readings from /proc, and the arithmetic on them.
import { copyFileSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { sleep } from '../../common/tasks.ts';

const TICKS_PER_SECOND = 100;
const read = (pid, name) => readFileSync(`/proc/${pid}/${name}`, 'utf8');
const stat = (pid) => read(pid, 'stat').split(') ').at(-1).split(' ').map(Number);
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** A process and its helpers, without the services that it supervises, which have sessions of their own. */
export function family(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
    read(pid, `task/${task}/children`).split(' ').filter(Boolean).map(Number),
  );
  return [
    pid,
    ...children.filter((child) => !/gloves|openclaw-gateway/.test(read(child, 'comm'))).flatMap(family),
  ];
}

export const memoryMb = (pid) =>
  sum(family(pid).map((member) => Number(/^Pss:\s+(\d+)/m.exec(read(member, 'smaps_rollup'))[1]))) / 1024;
/** A copy of Node, whose pages no other process shares. */
export function ownNode(home) {
  copyFileSync(process.execPath, join(home.folder, 'node'));
  return join(home.folder, 'node');
}

export const handles = (pid) => readdirSync(`/proc/${pid}/fd`).length;

/** The share of one core over that time, and whether any process was started. */
export async function idle(pid, seconds) {
  const sample = () => {
    const stats = family(pid).map(stat);
    // A child that has ended leaves its page faults in its parent's count.
    return {
      ticks: sum(stats.map((fields) => fields[11] + fields[12])),
      spawned: `${family(pid)} ${sum(stats.map((fields) => fields[8]))}`,
    };
  };
  const before = sample();
  await sleep(seconds * 1000);
  const after = sample();
  return {
    percent: ((after.ticks - before.ticks) / TICKS_PER_SECOND / seconds) * 100,
    spawned: before.spawned !== after.spawned,
  };
}

export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

export async function samples(count, measure) {
  const values = [];
  for (let n = 0; n < count; n++) values.push(await measure(n));
  return values;
}

export function report(measure, result, met) {
  console.log(`| ${measure} | ${result} | ${met ? 'met' : 'MISSED'} |`);
}

export const now = () => performance.timeOrigin + performance.now();

export const arrival = (notes, pattern) =>
  new Promise((resolve, reject) => {
    setTimeout(reject, 60_000, new Error(`No notification matched ${pattern}`)).unref();
    const listener = (note) =>
      pattern.test(note.title) && notes.listeners.delete(listener) && resolve({ note, at: now() });
    notes.listeners.add(listener);
  });

export const reportP95 = (label, values, limit) =>
  report(
    `${label}, p95 of ${values.length}`,
    `${percentile(values, 0.95).toFixed(0)} ms`,
    percentile(values, 0.95) <= limit,
  );
