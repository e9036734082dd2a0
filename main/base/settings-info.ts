// What `clawtray settings` says about each setting. A new setting needs a row here, and nothing in `main/cli`.
import { z } from 'zod';
import { t } from '../../common/i18n.ts';
import { settingsSchema, type Settings } from './settings-schema.ts';

export interface SettingInfo {
  about(): string;
  /** `program` is a path that Clawtray runs. */
  kind?: 'dollars' | 'program' | 'folder';
  /** It is read once, at launch. */
  needsRestart?: true;
  /** The notification of a change adds this, since the agent can run `clawtray settings` too. */
  caution?(): string;
}

const runsIt = (): string => t('Clawtray will run that program. If you did not choose it, change it back.');
const movesAway = (): string =>
  t('After its next start, Clawtray will use that gateway. If you did not choose it, change it back.');

/** Null for what Clawtray keeps there for itself, which the command line neither lists nor sets. */
const INFO: Record<keyof Settings, SettingInfo | null> = {
  cliDecisions: { about: () => t('Allow approvals and other changes from the command line') },
  autoRestore: { about: () => t('Restore the last working config when the gateway fails after a change') },
  autoContinue: { about: () => t('Continue a run that stopped with an unhandled error') },
  attachOnly: { about: () => t('Only connect to a gateway that is running, and never start one') },
  restartHungService: { about: () => t('Restart the gateway’s system service when it stops answering') },
  restartAfterStop: { about: () => t('Start the gateway again when another program stops it') },
  dailyLimit: { about: () => t('Warn when a day’s spending passes this many US dollars'), kind: 'dollars' },
  openclawPath: {
    about: () => t('The OpenClaw to run; if empty, Clawtray finds it'),
    kind: 'program',
    caution: runsIt,
  },
  nodePath: {
    about: () => t('The Node that runs OpenClaw; if empty, Clawtray finds it'),
    kind: 'program',
    caution: runsIt,
  },
  glovesPath: {
    about: () => t('The gloves program; if empty, Clawtray finds it'),
    kind: 'program',
    caution: runsIt,
  },
  glovesRoot: {
    about: () => t('The folder of gloves’ secrets; if empty, Clawtray finds it'),
    kind: 'folder',
  },
  glovesToken: { about: () => t('Protect the gloves daemon with a token') },
  glovesVerify: { about: () => t('Run “gloves verify”, which deletes expired secrets') },
  profile: {
    about: () => t('The OpenClaw profile to use; if empty, the environment decides'),
    needsRestart: true,
    caution: movesAway,
  },
  remote: {
    about: () => t('A gateway on another computer, as JSON'),
    needsRestart: true,
    caution: movesAway,
  },
  sidecars: {
    about: () => t('Other programs that Clawtray keeps running, as a JSON list'),
    caution: () => t('Clawtray runs every program in this list. If you did not change it, check it now.'),
  },
  setupSeen: null,
  pastedFor: null,
  pausedUntil: null,
};

export interface Setting extends SettingInfo {
  key: keyof Settings;
  schema: z.ZodType;
  /** `schema` without its null. */
  valueSchema: z.core.$ZodType;
}

export const SETTINGS: Setting[] = (Object.keys(INFO) as (keyof Settings)[]).flatMap((key) => {
  const schema: z.ZodType = settingsSchema.shape[key];
  const valueSchema = schema instanceof z.ZodNullable ? schema.unwrap() : schema;
  return INFO[key] ? { ...INFO[key], key, schema, valueSchema } : [];
});

/** The words that stand for its values, where it has such. */
export const wordsFor = ({ schema, valueSchema }: Setting): string[] => [
  ...(valueSchema instanceof z.ZodBoolean ? ['true', 'false'] : []),
  ...(valueSchema instanceof z.ZodEnum ? valueSchema.options.map(String) : []),
  ...(schema instanceof z.ZodNullable || schema instanceof z.ZodArray ? ['none'] : []),
];
