// Changing settings: several at once from the window, or one as typed on the command line.
import { join } from 'node:path';
import { z } from 'zod';
import { FieldError, messageOf } from '../../../common/errors.ts';
import { paragraph, t } from '../../../common/i18n.ts';
import { compact } from '../../../common/lists.ts';
import { sameData } from '../../../common/observable.ts';
import { MASK } from '../../../common/redact.ts';
import { clip, visible } from '../../../common/text.ts';
import { command, noArgs } from '../../base/commands.ts';
import type { Json } from '../../base/json.ts';
import { SETTINGS, type Setting } from '../../base/settings-info.ts';
import { settingsSchema, type PathSetting, type Settings } from '../../base/settings-schema.ts';
import { desktopCommand } from '../declare.ts';
import type { SetupDeps } from './index.ts';
import { maskedSetting, unmaskedSidecars } from './masked-settings.ts';
import { overridesIn, withCheckedPaths } from './paths.ts';
import { checkRemote } from './remote.ts';
import { typedSetting } from './typed-setting.ts';

/** Its values are masked. */
export interface SettingChange {
  key: string;
  value: Json;
  previous: Json;
  changed: boolean;
  needsRestart: boolean;
  notes: string[];
}

const settingOf = (key: string): Setting => SETTINGS.find((setting) => setting.key === key)!;
const inWords = (value: Json): string => clip(visible(JSON.stringify(value)), 200);

/** Of a list, it names what is new, which could otherwise hide behind the cut. */
function changeInWords({ key, value, previous, changed }: SettingChange): string[] {
  const added =
    Array.isArray(value) && Array.isArray(previous)
      ? value.filter((item) => !previous.some((old) => sameData(old, item)))
      : [];
  if (added.length) return added.map((item) => t('{key} now includes {item}.', { key, item: inWords(item) }));
  return compact([
    t('{key} is now {value}.', { key, value: inWords(value) }),
    changed && t('It was {previous}.', { previous: inWords(previous) }),
  ]);
}

export function settingsCommands(deps: SetupDeps) {
  const { env, home, settings, alerts, redactor, openclaw, services } = deps;
  const atLaunch = settings.get();
  const masked = (key: keyof Settings): Json => maskedSetting(settings.get(), key, redactor);
  const howToAllow = (): string =>
    t('To turn cliDecisions on, use Settings in the window. Or edit {file}, and restart Clawtray.', {
      file: join(home, 'settings.json'),
    });

  async function save(fields: Partial<Settings>): Promise<void> {
    if (fields.remote) checkRemote(fields.remote);
    settings.update(await withCheckedPaths(deps, fields));
    if (fields.openclawPath === undefined && fields.nodePath === undefined) return;
    await openclaw.find(true);
    await services.get('gateway').recheck(true);
  }

  function read(setting: Setting, typed: string): unknown {
    try {
      let value = typedSetting(setting, typed);
      if (setting.key === 'sidecars')
        value = unmaskedSidecars(value as Settings['sidecars'], settings.get().sidecars, redactor);
      if (JSON.stringify(value).includes(MASK))
        throw new Error(
          t('Part of the value is masked as {mask}. Write that part out in full.', { mask: MASK }),
        );
      return value;
    } catch (error) {
      throw new FieldError(setting.key, messageOf(error));
    }
  }

  function notesOn({ key, needsRestart }: Setting): Pick<SettingChange, 'needsRestart' | 'notes'> {
    const variable = overridesIn(env)[key as PathSetting];
    const isPending = Boolean(needsRestart) && !sameData(settings.get()[key], atLaunch[key]);
    const isGatewayUp = Boolean(services.statusOf('gateway')?.pid);
    const notes = compact<string>([
      isPending && t('This takes effect when Clawtray restarts. Run “clawtray quit”, then start it again.'),
      variable &&
        t('{variable} is set in Clawtray’s environment, and is used instead of this setting.', { variable }),
      !variable &&
        (key === 'openclawPath' || key === 'nodePath') &&
        isGatewayUp &&
        t('The running gateway is not affected until you run “clawtray restart gateway”.'),
      key === 'cliDecisions' && howToAllow(),
    ]);
    return { needsRestart: isPending, notes };
  }

  async function set(setting: Setting, typed: string): Promise<SettingChange> {
    const { key, kind } = setting;
    const value = read(setting, typed);
    // Even while it is on: the file may say otherwise by now.
    if (key === 'cliDecisions' && value)
      throw new Error(`${t('The command line can turn cliDecisions off, but never on.')} ${howToAllow()}`);
    const [before, previous] = [settings.get()[key], masked(key)];
    await save({ [key]: value }).catch((error) => {
      // A program is tried by running it, which must not go unseen.
      if (kind === 'program' && value)
        alerts.raise(
          t('The command line tried to change a setting'),
          t('Clawtray tested {path} for {key}, and did not save it.', {
            key,
            path: redactor.safeLine(String(value), 200),
          }),
          'settings',
          true,
        );
      throw error;
    });
    const changed = !sameData(before, settings.get()[key]);
    return { key, value: masked(key), previous, changed, ...notesOn(setting) };
  }

  return {
    updateSettings: desktopCommand({ args: settingsSchema.partial().strict(), run: save }),
    readSettings: command({
      args: noArgs,
      callers: 'anyone',
      run: () => SETTINGS.map(({ key, about }) => ({ key, value: masked(key), about: about() })),
    }),
    setSetting: command({
      args: z.strictObject({ key: z.enum(SETTINGS.map(({ key }) => key)), value: z.string() }),
      callers: 'deciders',
      page: 'settings',
      run: ({ key, value }) => set(settingOf(key), value),
      // Also when the value in force is the same, since the file may have had another.
      announce: ({ key }, change) => ({
        title: t('A setting was changed from the command line'),
        body: paragraph(...changeInWords(change), change.changed && settingOf(key).caution?.()),
      }),
    }),
  };
}
