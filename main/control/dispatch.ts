// The one way into the features: checks who is calling and with what, and then runs the command.
import { join } from 'node:path';
import type { Origin } from '../../common/commands.ts';
import { FieldError, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { visibleLines } from '../../common/text.ts';
import type { Turn } from '../../common/turn.ts';
import type { Caller, CommandTable, Dispatch } from '../base/commands.ts';
import type { Deps } from '../features/feature.ts';
import { NO_TURN } from '../runtime/lock.ts';

export function createDispatch(
  commands: CommandTable,
  {
    home,
    settings,
    alerts,
    redactor,
    gateway,
    lock,
  }: Deps<'home' | 'settings' | 'alerts' | 'redactor' | 'gateway' | 'lock'>,
): Dispatch {
  const lookUp = (name: unknown): CommandTable[string] | undefined =>
    typeof name === 'string' && Object.hasOwn(commands, name) ? commands[name] : undefined;

  async function execute(
    spec: CommandTable[string] | undefined,
    input: unknown,
    origin: Origin,
    caller?: Caller,
  ): Promise<unknown> {
    if (!spec || (origin === 'cli' && spec.callers === 'desktop'))
      throw new Error(t('Unknown command. If Clawtray was just updated, quit it and start it again.'));
    const isCliDecision = origin === 'cli' && spec.callers === 'deciders';
    if (isCliDecision && !settings.get().cliDecisions) {
      throw new Error(
        t(
          'Decisions from the command line are turned off. Answer in the tray, or turn them on in Settings. They are also off while {file} is damaged.',
          { file: join(home, 'settings.json') },
        ),
      );
    }
    if (spec.local && 'target' in gateway)
      throw new Error(
        t('The gateway is on another computer, so this cannot be done from here. Do it on that computer.'),
      );
    const { data: args, error } = spec.args.safeParse(input);
    if (error) throw new FieldError(error.issues[0]!.path.join('.'), messageOf(error));
    const run = (turn: Turn): unknown => spec.run(args, origin, turn, caller);
    const request = spec.writes?.(args);
    const tell = (line: string): void =>
      alerts.raise(t('Clawtray is busy with something else'), line, spec.page ?? 'status', true);
    const result = await (request ? lock.during(request, run, caller ?? { tell }) : run(NO_TURN));
    const announcement = isCliDecision && spec.announce(args, result);
    if (announcement) alerts.raise(announcement.title, announcement.body, spec.page ?? 'status', true);
    return result;
  }

  return async (name, args, origin, caller, hasLeft) => {
    const spec = lookUp(name);
    try {
      return await execute(spec, args, origin, caller);
    } catch (error) {
      const message = visibleLines(redactor.redact(messageOf(error)));
      // A menu or a notification is gone by now, and has no place of its own to say so.
      if (origin === 'menu' || origin === 'notification' || hasLeft?.())
        alerts.raise(t('That did not work'), message, spec?.page ?? 'status', true);
      throw error instanceof FieldError ? new FieldError(error.field, message) : new Error(message);
    }
  };
}
