// In the helper: npm's settings from every file and variable that npm reads, as options for a request.
import { join } from 'node:path';
import tls from 'node:tls';
import Config from '@npmcli/config';
import { definitions, flatten, shorthands } from '@npmcli/config/lib/definitions/index.js';
import type { FetchOptions } from 'npm-registry-fetch';
import { attempt } from '../../../common/errors.ts';
import { MB, readBounded } from '../../base/files.ts';
import type { Places } from './contract.ts';

export interface Options extends FetchOptions {
  registry: string;
  globalconfig: string;
  before?: Date | null;
  minReleaseAgeExclude?: string[];
  replaceRegistryHost?: string;
}

export const failure = (code: string): Error => Object.assign(new Error(code), { code });

/** What a Node that was started with NODE_EXTRA_CA_CERTS would trust. */
function trustedWith(file: string): string[] | undefined {
  const usual = tls.getCACertificates?.('default') ?? tls.rootCertificates;
  // Node, too, goes on without a file that it cannot read.
  return attempt(() => [...usual, readBounded(file, 16 * MB).toString()]);
}

export async function loadOptions({ node, npm }: Places, extraCertificates?: string): Promise<Options> {
  const config = new Config({
    definitions,
    shorthands,
    flatten,
    execPath: node,
    npmPath: npm ? join(npm, '..', '..') : process.execPath,
    // No project's .npmrc applies, wherever Clawtray was started.
    argv: ['node', 'npm', '--location=global'],
  });
  await config.load();
  // `validate` would drop it, and turn to the public registry.
  if (!/^https?:\/\//i.test(String(config.get('registry')))) throw failure('ERR_INVALID_URL');
  config.validate();
  const flat = config.flat as Options;
  return {
    ...flat,
    globalconfig: String(config.get('globalconfig')),
    ca: flat.ca ?? (extraCertificates ? trustedWith(extraCertificates) : undefined),
    // With a cache, npm gives its last answer for a registry that it cannot reach.
    cache: undefined,
    // Someone is waiting, and can try again.
    retry: { retries: 0 },
  };
}
