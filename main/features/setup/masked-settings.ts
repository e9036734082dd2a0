// The settings as the command line may see them, and sidecars on their way back from there.
import { t } from '../../../common/i18n.ts';
import { sameData } from '../../../common/observable.ts';
import { MASK, type Redactor } from '../../../common/redact.ts';
import { hideRandom, isSecretName } from '../../../common/secret-shapes.ts';
import type { Json } from '../../base/json.ts';
import type { Settings, Sidecar } from '../../base/settings-schema.ts';

const withoutRandom = (text: string): string => hideRandom(text, () => MASK);

function maskTexts(value: unknown, { redact }: Redactor): Json {
  const mask = (text: string): string => redact(text.includes('://') ? withoutRandom(text) : text);
  return JSON.parse(JSON.stringify(value), (_name, part) => (typeof part === 'string' ? mask(part) : part));
}

/** Any variable may be a secret, and so may an argument. */
function maskSidecar(sidecar: Sidecar, redactor: Redactor): Json {
  const { args, env } = sidecar;
  const followsSecretFlag = (at: number): boolean =>
    /^-[^=]+$/.test(args[at - 1] ?? '') && isSecretName(args[at - 1]!);
  const variables = Object.entries(env).map(([name, value]) => [
    name,
    typeof value === 'string' ? MASK : value,
  ]);
  return maskTexts(
    {
      ...sidecar,
      args: args.map((arg, at) => (followsSecretFlag(at) ? MASK : withoutRandom(arg))),
      env: Object.fromEntries(variables),
    },
    redactor,
  );
}

export const maskedSetting = (settings: Settings, key: keyof Settings, redactor: Redactor): Json =>
  key === 'sidecars'
    ? settings.sidecars.map((sidecar) => maskSidecar(sidecar, redactor))
    : maskTexts(settings[key], redactor);

/**
 * A sidecar that comes back as it was printed keeps its secrets. Any other gets none of them: otherwise whoever can
 * run the command could have a secret handed to a program of their choice.
 */
export function unmaskedSidecars(typed: Sidecar[], present: Sidecar[], redactor: Redactor): Sidecar[] {
  return typed.map((sidecar) => {
    const same = present.find(
      (one) => sameData(sidecar, maskSidecar(one, redactor)) || sameData(sidecar, one),
    );
    if (same) return same;
    if (Object.values(sidecar.env).every((value) => typeof value === 'string')) return sidecar;
    throw new Error(
      t(
        'The sidecar {id} uses the keychain, so it can be added or changed only in the window or in settings.json.',
        {
          id: sidecar.id,
        },
      ),
    );
  });
}
