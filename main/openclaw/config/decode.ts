// Other ways to read a config that is not UTF-8.
import { isUtf8 } from 'node:buffer';

export interface Reading {
  encoding: string;
  text: string;
}

/** In the order they are offered. Bytes cannot say which one is meant, so the person chooses. */
const CODE_PAGES = ['GBK', 'Big5', 'Shift_JIS', 'EUC-KR', 'windows-1252', 'windows-1251'];

function tryDecode(bytes: Buffer, encoding: string): Reading[] {
  try {
    return [{ encoding, text: new TextDecoder(encoding, { fatal: true }).decode(bytes) }];
  } catch {
    return [];
  }
}

function decodeUtf32(bytes: Buffer, encoding: 'UTF-32LE' | 'UTF-32BE'): Reading[] {
  try {
    let text = '';
    for (let at = 0; at < bytes.length; at += 4) {
      text += String.fromCodePoint(encoding === 'UTF-32LE' ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
    }
    return [{ encoding, text: text.replace(/^\ufeff/, '') }];
  } catch {
    return [];
  }
}

/** Nothing for UTF-8, which OpenClaw reads. Otherwise each way the bytes could be read, likeliest first. */
export function otherReadings(bytes: Buffer): Reading[] | undefined {
  // JSON begins with an ASCII character, so the place of the zeros tells when there is no mark.
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe|[2-7].00|0[9ad]00)0000/.test(start)) return decodeUtf32(bytes, 'UTF-32LE');
  if (/^0000(feff|00[2-7].)/.test(start)) return decodeUtf32(bytes, 'UTF-32BE');
  if (/^(fffe|[2-7].00|0[9ad]00)/.test(start)) return tryDecode(bytes, 'UTF-16LE');
  if (/^(feff|00[2-7].|000[9ad])/.test(start)) return tryDecode(bytes, 'UTF-16BE');
  if (isUtf8(bytes)) return undefined;
  const readings = CODE_PAGES.flatMap((encoding) => tryDecode(bytes, encoding));
  // Western text has its accents one at a time; East Asian text has long runs of high bytes.
  const western = !/[\x80-\xff]{3}/.test(bytes.toString('latin1'));
  const rank = ({ encoding }: Reading): number => (western && encoding === 'windows-1252' ? 0 : 1);
  return readings.toSorted((a, b) => rank(a) - rank(b));
}
