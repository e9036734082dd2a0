// Offers to convert a config that was saved in another encoding.
import { t } from '../../../common/i18n.ts';
import { clip, visible } from '../../../common/text.ts';
import type { Json } from '../../base/json.ts';
import { parseJson5 } from '../../base/json5.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { createMasker } from './mask.ts';

export interface Conversion {
  encoding: string;
  /** Some of its non-ASCII text as that encoding reads it, so the person can tell which is right. */
  sample: string;
}

/** Bytes cannot say which one is meant, so the person chooses among those in which the file is JSON5. */
const ENCODINGS = [
  'UTF-16LE',
  'UTF-16BE',
  'GBK',
  'Big5',
  'Shift_JIS',
  'EUC-KR',
  'windows-1252',
  'windows-1251',
];

const readingsOf = ({ problem, files }: Config): { encoding: string; text: string; value: Json }[] =>
  (problem?.kind === 'encoding' ? ENCODINGS : []).flatMap((encoding) => {
    try {
      const text = new TextDecoder(encoding, { fatal: true }).decode(files.get(problem!.file)!.bytes);
      return { encoding, text, value: parseJson5(text, '') };
    } catch {
      return [];
    }
  });

const foreignWords = (text: string): string[] =>
  text.slice(0, 200_000).match(/\w{0,12}[^\p{ASCII}•]+\w{0,12}/gu) ?? [];

export function conversionsOf(config: Config, redact: (text: string) => string): Conversion[] {
  return readingsOf(config).map(({ encoding, text, value }) => {
    const inValues = JSON.stringify(value);
    const inComments = foreignWords(text).filter(
      (word) => !inValues.includes(word.replace(/\w/g, '').charAt(0)),
    );
    const words = [...foreignWords(JSON.stringify(createMasker(redact, []).value(value, []))), ...inComments];
    return { encoding, sample: visible(clip(words.slice(0, 6).join(' '), 60)) };
  });
}

/** The files, with the unreadable one turned into UTF-8. */
export function converted(config: Config, encoding: string): Config['files'] {
  const reading = readingsOf(config).find((candidate) => candidate.encoding === encoding);
  if (!reading) throw new Error(t('The config cannot be read as {encoding}.', { encoding }));
  const { file } = config.problem!;
  return new Map([[file, { bytes: Buffer.from(reading.text), mode: config.files.get(file)!.mode }]]);
}
