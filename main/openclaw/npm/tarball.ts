// In the helper: downloads a package, and unpacks it once its checksum holds.
import { mkdirSync } from 'node:fs';
import fetch from 'npm-registry-fetch';
import { checkData } from 'ssri';
import { extract, type ReadEntry } from 'tar';
import { MB } from '../../base/files.ts';
import type { Operations } from './contract.ts';
import { failure, type Options } from './options.ts';

type Args = Operations['unpack']['args'];

const LARGEST_DOWNLOAD = 200 * MB;
const LARGEST_MANIFEST = 16 * MB;

/** A mirror may list the public registry's addresses. npm's `replace-registry-host` turns them to the mirror. */
export function addressOf({ name, dist }: Args, options: Options): string {
  const { replaceRegistryHost: rule = 'npmjs' } = options;
  const listed = new URL(dist.tarball);
  const registry = new URL(fetch.pickRegistry(name, options));
  const base = registry.href.replace(/\/$/, '');
  const prefix = rule.replace(/\/?$/, '/');
  if (listed.href.startsWith(prefix)) return `${base}/${listed.href.slice(prefix.length)}`;
  if (rule !== 'always' && listed.hostname !== (rule === 'npmjs' ? 'registry.npmjs.org' : rule))
    return listed.href;
  const hasPath = listed.pathname.startsWith(registry.pathname.replace(/\/?$/, '/'));
  return hasPath ? new URL(listed.pathname, registry).href : base + listed.pathname;
}

export async function download(
  args: Args,
  options: Options,
  onProgress: (megabytes: number) => void,
): Promise<Buffer> {
  const { body } = await fetch(addressOf(args, options), { ...options, spec: args.name });
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    const before = Math.floor(size / MB);
    chunks.push(chunk);
    size += chunk.length;
    if (size > LARGEST_DOWNLOAD) throw failure('EFBIG');
    if (Math.floor(size / MB) > before) onProgress(Math.floor(size / MB));
  }
  const archive = Buffer.concat(chunks);
  if (!checkData(archive, args.dist.integrity)) throw failure('EINTEGRITY');
  return archive;
}

/** As npm does it: without the outer folder, whatever its name, and without links. */
export function unpackArchive(archive: Buffer, { folder, only }: Args): void {
  const isWanted = (path: string, { type, size }: ReadEntry): boolean =>
    type.endsWith('File') &&
    (!only || (only.includes(path.slice(path.indexOf('/') + 1)) && size <= LARGEST_MANIFEST));
  mkdirSync(folder, { recursive: true });
  extract({
    cwd: folder,
    strip: 1,
    sync: true,
    // Or a file that could not be written would only be a warning.
    strict: true,
    preserveOwner: false,
    filter: (path, entry) => isWanted(path, entry as ReadEntry),
  }).end(archive);
}
