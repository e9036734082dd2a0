// Whatever a plugin sends is turned into rows of modules here, so that the window and the terminal draw
// their own code and never load an image or an address of the plugin's. Loaded only for a login.
import jsQR from 'jsqr';
import { PNG } from 'pngjs';
import { create } from 'qrcode';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';

const PNG_PREFIX = 'data:image/png;base64,';
const LONGEST_IMAGE = 1024 * 1024;
const WIDEST_IMAGE = 2048;
const LONGEST_TEXT = 2000;

/** Throws if it is damaged. */
function readImage(dataUrl: string): Uint8Array | undefined {
  const bytes = Buffer.from(dataUrl.slice(PNG_PREFIX.length), 'base64');
  const plain =
    dataUrl.length <= LONGEST_IMAGE &&
    bytes.indexOf('IHDR') === 12 &&
    bytes.lastIndexOf('IHDR') === 12 &&
    bytes[28] === 0;
  // Checked first: a small file can claim to be huge.
  if (!plain || Math.max(bytes.readUInt32BE(16), bytes.readUInt32BE(20)) > WIDEST_IMAGE) return undefined;
  const { data, width, height } = PNG.sync.read(bytes);
  const found = jsQR(new Uint8ClampedArray(data), width, height);
  return found ? Uint8Array.from(found.binaryData) : undefined;
}

/** `code` is a PNG of a QR code, or the text to encode. Each row is a string of 0 and 1, without the quiet zone. */
export function qrRows(code: string): string[] {
  const data = code.startsWith('data:')
    ? code.startsWith(PNG_PREFIX) && attempt(() => readImage(code))
    : Buffer.from(code);
  if (!data || !data.length || data.length > LONGEST_TEXT)
    throw new Error(t('The plugin sent something that is not a QR code.'));
  const { size, data: modules } = create([{ mode: 'byte', data }], { errorCorrectionLevel: 'M' }).modules;
  return Array.from({ length: size }, (_, row) => modules.subarray(row * size, (row + 1) * size).join(''));
}
