// Picks the person's language, and loads its catalogue.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { useCatalogue, type Language } from '../../common/i18n.ts';
import type { Env } from '../../native/environment.ts';

/** The first of the person's languages that Clawtray has. `system` is the desktop's own list, where known. */
export function languageOf(env: Env, system?: string[]): Language {
  const locale = env.LC_ALL || env.LC_MESSAGES || env.LANG;
  const fromEnv = [...(env.LANGUAGE?.split(':') ?? []), locale ?? ''].filter(Boolean);
  const preferred =
    system ??
    (fromEnv.length || process.platform === 'linux'
      ? fromEnv
      : [Intl.DateTimeFormat().resolvedOptions().locale]);
  const simplified = /^zh(?![-_](Hant|TW|HK|MO))/i;
  const first = [env.CLAWTRAY_LANG ?? '', ...preferred].find(
    (tag) => simplified.test(tag) || /^en/i.test(tag),
  );
  return first && simplified.test(first) ? 'zh-CN' : 'en';
}

let current: Language = 'en';
export const spoken = (): Language => current;

/** Has `t` speak that language from now on. */
export function speak(language: Language, bundles: string): Language {
  current = language;
  useCatalogue(
    language === 'en' ? {} : JSON.parse(readFileSync(join(bundles, 'locales', `${language}.json`), 'utf8')),
  );
  return language;
}
