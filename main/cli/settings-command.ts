// `clawtray settings`: reads and changes the settings of the running Clawtray, which knows what each one takes.
import { FieldError } from '../../common/errors.ts';
import { paragraph, t } from '../../common/i18n.ts';
import { clip, visible } from '../../common/text.ts';
import type { Call } from '../app.ts';
import type { Json } from '../base/json.ts';
import type { Settings } from '../base/settings-schema.ts';
import { UsageError, json, offersOf, type Argument, type CliCommand, type Completion } from './command.ts';
import { columns, jsonText, print, printJson, say } from './output.ts';
import { didYouMean } from './suggest.ts';

const WIDEST_IN_LIST = 28;

async function settingNamed(call: Call, typed: string): Promise<{ key: keyof Settings; value: Json }> {
  const rows = await call('readSettings', {});
  const found = rows.find(({ key }) => key === typed);
  if (found) return found;
  const keys = rows.map(({ key }) => key);
  throw new UsageError(
    paragraph(
      t('There is no setting with that name.'),
      didYouMean(typed, keys),
      t('Run “clawtray settings” to list them.'),
    ),
  );
}

async function keysToOffer(withValues: boolean): Promise<Completion[]> {
  const { SETTINGS, wordsFor } = await import('../base/settings-info.ts');
  return SETTINGS.map((setting) => {
    const { key, about, kind } = setting;
    const next = kind === 'program' || kind === 'folder' ? 'files' : offersOf(...wordsFor(setting));
    return { word: key, about: about(), next: withValues ? next : undefined };
  });
}

const keyArgument = (withValues: boolean): Argument => ({
  name: 'KEY',
  about: () => t('The name of a setting in “clawtray settings”'),
  offers: () => keysToOffer(withValues),
});

const get: CliCommand = {
  about: () => t('Print the value of one setting'),
  examples: ['settings get dailyLimit'],
  args: [keyArgument(false)],
  flags: { json },
  async run({ call, words: [key], flags }) {
    const { value } = await settingNamed(call, key!);
    if (typeof value === 'string' && !flags.json) print(visible(value));
    else printJson(value);
  },
};

const set: CliCommand = {
  about: () => t('Change one setting'),
  details: () => [
    t('Clawtray shows a notification for each change. This command can turn cliDecisions off, but never on.'),
  ],
  examples: [
    'settings set autoRestore on',
    'settings set dailyLimit 5',
    'settings set dailyLimit none',
    `settings set remote '{"sshTarget": "me@server"}'`,
  ],
  args: [
    keyArgument(true),
    { name: 'VALUE', about: () => t('true or false, a number, text or JSON; “none” clears the setting') },
  ],
  flags: { json },
  async run({ call, words: [typedKey, typed], flags }) {
    const { key } = await settingNamed(call, typedKey!);
    const change = await call('setSetting', { key, value: typed! }).catch((error) => {
      if (!(error instanceof FieldError)) throw error;
      throw new UsageError(paragraph(t('{key} was not changed.', { key }), error.message));
    });
    if (flags.json) return printJson(change);
    const values = { key, value: jsonText(change.value) };
    print(change.changed ? t('{key} is now {value}.', values) : t('{key} was already {value}.', values));
    change.notes.forEach((note) => say(note));
  },
};

export const settingsCommand: CliCommand = {
  about: () => t('List or change Clawtray’s settings'),
  examples: ['settings', 'settings set autoRestore on'],
  flags: { json },
  subcommands: { get, set },
  async run({ call, flags }) {
    const rows = await call('readSettings', {});
    if (flags.json) return printJson(Object.fromEntries(rows.map(({ key, value }) => [key, value])));
    const rests = columns(rows.map(({ value, about }) => [clip(jsonText(value), WIDEST_IN_LIST), about]));
    print(...columns(rows.map(({ key }, at) => [key, rests[at]!])));
  },
};
