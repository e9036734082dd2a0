import { readFileSync, readdirSync, readlinkSync } from 'node:fs';
import { attempt } from '../../common/errors.ts';
import { kill } from './kill.ts';
import type { Identity, Liveness, Processes } from './types.ts';

// A process may end, or belong to another user, at any read.
const proc = (path: string): string => attempt(() => readFileSync(`/proc/${path}`, 'utf8')) ?? '';
const listFolder = (folder: string): string[] => attempt(() => readdirSync(folder)) ?? [];
const pids = (): number[] => listFolder('/proc').map(Number).filter(Boolean);
let bootId: string | undefined;

function stat(pid: number): { state: string; group: number; startTime: string } | undefined {
  const line = proc(`${pid}/stat`);
  if (!line) return undefined;
  // The name comes in brackets and may hold anything, so count fields from its end.
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  // Start times count from boot, so they repeat between boots.
  bootId ??= proc('sys/kernel/random/boot_id').trim();
  return { state: fields[0]!, group: Number(fields[2]), startTime: `${bootId}:${fields[19]}` };
}

function liveness({ pid, startTime }: Identity): Liveness {
  const found = stat(pid);
  if (found && found.startTime !== startTime) return 'gone';
  if (found && found.state !== 'Z') return found.state === 'T' ? 'paused' : 'running';
  const inGroup = (other: number): boolean => {
    const member = stat(other);
    return member?.group === pid && member.state !== 'Z';
  };
  return kill(-pid, 0) && pids().some(inGroup) ? 'remnants' : 'gone';
}

const LISTENING = '0A';
const listening = (port: number): string[][] =>
  `${proc('net/tcp')}${proc('net/tcp6')}`
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter((row) => row[3] === LISTENING && parseInt(row[1]!.split(':')[1]!, 16) === port);

/** The addresses that take a connection to 127.0.0.1: that one, and any. */
const LOOPBACK = /^(0*(FFFF0000)?0100007F|0+):/;

export const linuxProcesses: Processes = {
  async identify(pid) {
    const found = stat(pid);
    return found && found.state !== 'Z' ? { pid, startTime: found.startTime } : undefined;
  },
  liveness,
  async signal(identity, signal, group) {
    if (liveness(identity) !== 'gone') kill(group ? -identity.pid : identity.pid, signal);
  },
  isForeignPort: async (port, alsoUid) =>
    listening(port).some(
      (row) => LOOPBACK.test(row[1]!) && ![0, process.getuid!(), alsoUid].includes(Number(row[7])),
    ),
  async listener(port) {
    const sockets = listening(port).map((row) => `socket:[${row[9]}]`);
    const holds = (pid: number): boolean =>
      listFolder(`/proc/${pid}/fd`).some((fd) =>
        sockets.includes(attempt(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? ''),
      );
    const pid = sockets.length ? pids().find(holds) : undefined;
    if (!pid) return undefined;
    // Only the program: its arguments may hold a secret.
    return { pid, program: proc(`${pid}/cmdline`).split('\0')[0]!.split('/').at(-1)! };
  },
};
