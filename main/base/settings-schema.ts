// Every setting, with its limits and its default.
import { z } from 'zod';

const path = z.string().max(4096);

const sidecar = z.strictObject({
  id: z
    .string()
    .regex(/^[a-z0-9][a-z0-9_-]{0,39}$/, 'use up to 40 lower-case letters, digits, - and _')
    .refine((id) => !['gateway', 'gloves', 'tunnel'].includes(id), 'that name is taken by Clawtray'),
  command: path.min(1),
  args: z.array(path).max(100).default([]),
  cwd: path.default(''),
  /** A value, or the name of a keychain entry that holds it. */
  env: z
    .record(z.string().regex(/^[A-Za-z_]\w*$/), z.union([path, z.strictObject({ keychain: path })]))
    .default({}),
  /** A port, an http(s) URL, or empty to judge by the process alone. */
  health: z
    .string()
    .refine(
      (text) =>
        !text ||
        (/^\d+$/.test(text) ? +text > 0 && +text < 65536 : /^https?:/.test(text) && URL.canParse(text)),
      'give a port or an http(s) URL',
    )
    .default(''),
  stopSignal: z.enum(['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGQUIT']).default('SIGTERM'),
  beforeGateway: z.boolean().default(false),
});

const remote = z
  .strictObject({
    url: z
      .string()
      .regex(
        /^(wss?:\/\/[^\s/@?#]+[^\s?#]*)?$/,
        'give an address such as wss://host:18789, with no token in it',
      )
      .default(''),
    fingerprint: z
      .string()
      .regex(/^((sha256:)?([0-9a-f]{2}:?){32})?$/i, 'give the 64 hex digits of a SHA-256 fingerprint')
      .default(''),
    sshTarget: z
      .string()
      .regex(/^((\w[\w.-]*@)?\w[\w.-]*(:\d{1,5})?)?$/, 'give user@host or user@host:port')
      .default(''),
    remotePort: z.number().int().min(1).max(65535).default(18789),
  })
  .refine(({ url, sshTarget }) => url || sshTarget, 'give an address or an SSH target')
  .refine(
    ({ url, fingerprint }) => !fingerprint || url.startsWith('wss:'),
    'a fingerprint needs a wss:// address',
  );

export const settingsSchema = z.object({
  setupSeen: z.boolean(),
  /** Empty to go by the environment. */
  profile: z.string().regex(/^[\w-]{0,64}$/),
  remote: remote.nullable(),
  openclawPath: path,
  nodePath: path,
  cliDecisions: z.boolean(),
  pausedUntil: z.number().nullable(),
  autoRestore: z.boolean(),
  autoContinue: z.boolean(),
  attachOnly: z.boolean(),
  restartAfterStop: z.boolean(),
  restartHungService: z.boolean(),
  /** US dollars. */
  dailyLimit: z.number().positive().nullable(),
  /** The profiles with a pasted gateway credential, so that the others need not ask the keychain. */
  pastedFor: z.array(path),
  glovesPath: path,
  glovesRoot: path,
  glovesToken: z.boolean(),
  glovesVerify: z.boolean(),
  sidecars: z
    .array(sidecar)
    .max(20)
    .refine(
      (list) => new Set(list.map(({ id }) => id)).size === list.length,
      'two sidecars have the same name',
    ),
});

export type Settings = z.output<typeof settingsSchema>;
export type RemoteSettings = z.output<typeof remote>;
export type Sidecar = Settings['sidecars'][number];

export const DEFAULT_SETTINGS: Settings = {
  setupSeen: false,
  profile: '',
  remote: null,
  openclawPath: '',
  nodePath: '',
  cliDecisions: true,
  pausedUntil: null,
  autoRestore: false,
  autoContinue: false,
  attachOnly: false,
  restartAfterStop: false,
  restartHungService: false,
  dailyLimit: null,
  pastedFor: [],
  glovesPath: '',
  glovesRoot: '',
  glovesToken: true,
  glovesVerify: false,
  sidecars: [],
};
