// Fetches a file with the certificates and the proxy that a terminal has. `fetch` knows only those that this
// process started with, and a packaged Electron drops them.
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import tls from 'node:tls';
import type { Env } from '../../native/environment.ts';
import { MB, readBounded } from './files.ts';
import { npmSetting } from './search-paths.ts';

export interface DownloadOptions {
  env: Env;
  signal: AbortSignal;
  accept: string;
  /** In bytes. What lies beyond is not read. */
  limit: number;
  onProgress?(bytes: number): void;
}

const MOST_REDIRECTS = 5;

function trusted(env: Env): string[] | undefined {
  const extra = [env.NODE_EXTRA_CA_CERTS, env.npm_config_cafile, npmSetting(env, 'cafile')].flatMap(
    (file) => {
      try {
        return file ? readBounded(file, 16 * MB).toString() : [];
      } catch {
        // Node, too, goes on without a file that it cannot read.
        return [];
      }
    },
  );
  if (env.NODE_USE_SYSTEM_CA === '1') extra.push(...(tls.getCACertificates?.('system') ?? []));
  return extra.length
    ? [...(tls.getCACertificates?.('default') ?? tls.rootCertificates), ...extra]
    : undefined;
}

function open(url: URL, { env, signal, accept }: DownloadOptions): Promise<IncomingMessage> {
  const { Agent, get } = url.protocol === 'https:' ? https : http;
  // A runtime older than Node 22.21 knows no `proxyEnv`, and connects directly.
  const agent = new Agent({ ca: trusted(env), proxyEnv: env });
  return new Promise((resolve, reject) =>
    get(url, { agent, signal, headers: { accept } }, resolve).on('error', reject),
  );
}

export async function download(address: string, options: DownloadOptions): Promise<Buffer> {
  let url = new URL(address);
  let response = await open(url, options);
  for (let hops = 0; response.statusCode !== 200; hops++) {
    const { statusCode = 0, headers } = response.destroy();
    if (!headers.location || Math.floor(statusCode / 100) !== 3 || hops === MOST_REDIRECTS)
      throw new Error(`HTTP ${statusCode}`);
    url = new URL(headers.location, url);
    response = await open(url, options);
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response) {
    chunks.push(chunk);
    if ((size += chunk.length) > options.limit) break;
    options.onProgress?.(size);
  }
  return Buffer.concat(chunks);
}
