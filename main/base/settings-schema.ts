// Every setting, with its limits and its default.
import { z } from 'zod';
import { t } from '../../common/i18n.ts';

const path = z.string().max(4096);

export const PATH_SETTINGS = ['openclawPath', 'nodePath', 'glovesPath', 'glovesRoot'] as const;
export type PathSetting = (typeof PATH_SETTINGS)[number];

export const MOST_SIDECARS = 20;
export const variableName = z.string().regex(/^[A-Za-z_]\w*$/);

export const sidecarSchema = z.strictObject({
  id: z
    .string()
    .regex(/^[a-z0-9][a-z0-9_-]{0,39}$/, {
      error: () => t('Use up to 40 lower-case letters, digits, - and _, such as my-worker.'),
    })
    .refine((id) => !['gateway', 'gloves', 'tunnel'].includes(id), {
      error: () => t('That name is reserved by Clawtray. Choose another.'),
    }),
  command: path.min(1),
  args: z.array(path).max(100).default([]),
  cwd: path.default(''),
  /** A value, or the name of a keychain entry that holds it. */
  env: z.record(variableName, z.union([path, z.strictObject({ keychain: path })])).default({}),
  /** A port, an http(s) URL, or empty to judge by the process alone. */
  health: z
    .string()
    .refine(
      (text) =>
        !text ||
        (/^\d+$/.test(text) ? +text > 0 && +text < 65536 : /^https?:/.test(text) && URL.canParse(text)),
      { error: () => t('Enter a port, or an address that begins with http:// or https://.') },
    )
    .default(''),
  stopSignal: z.enum(['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGQUIT']).default('SIGTERM'),
  beforeGateway: z.boolean().default(false),
});

const remote = z
  .strictObject({
    url: z
      .string()
      .regex(/^(wss?:\/\/[^\s/@?#]+[^\s?#]*)?$/, {
        error: () => t('Enter an address such as wss://host:18789, without a token.'),
      })
      .default(''),
    fingerprint: z
      .string()
      .regex(/^((sha256:)?([0-9a-f]{2}:?){32})?$/i, {
        error: () => t('Enter the 64 hex digits of a SHA-256 fingerprint.'),
      })
      .default(''),
    sshTarget: z
      .string()
      .regex(/^((\w[\w.-]*@)?\w[\w.-]*(:\d{1,5})?)?$/, {
        error: () => t('Enter user@host or user@host:port.'),
      })
      .default(''),
    remotePort: z.number().int().min(1).max(65535).default(18789),
  })
  .refine(({ url, sshTarget }) => url || sshTarget, {
    path: ['url'],
    error: () => t('Enter an address or an SSH target.'),
  })
  .refine(({ url, fingerprint }) => !fingerprint || url.startsWith('wss:'), {
    path: ['fingerprint'],
    error: () => t('A fingerprint needs a wss:// address.'),
  });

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
    .array(sidecarSchema)
    .max(MOST_SIDECARS)
    .refine((list) => new Set(list.map(({ id }) => id)).size === list.length, {
      error: () => t('Another sidecar has that name.'),
    }),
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
