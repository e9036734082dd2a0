// The system's certificates, which a Node from a version manager does not trust by itself.
import type { Env } from '../../native/environment.ts';
import { isFile } from '../base/files.ts';

const LINUX_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
];
const MANAGED_NODE = /\/(\.?(nvm|fnm|nvs)|\.(volta|asdf|n|nodenv|nodebrew)|mise)\//;

/**
 * What OpenClaw gives its own commands and its service. Node reads these only as it starts, so a value in
 * OpenClaw's `.env` has to be passed in too. The person's own values win.
 */
export function certificateEnv(own: Env, nodePaths: string[], platform = process.platform): Env {
  const isManaged = Boolean(own.NVM_DIR) || nodePaths.some((path) => MANAGED_NODE.test(path));
  const ofLinux = platform === 'linux' && isManaged ? LINUX_BUNDLES.find(isFile) : undefined;
  const bundle = own.NODE_EXTRA_CA_CERTS?.trim() || (platform === 'darwin' ? '/etc/ssl/cert.pem' : ofLinux);
  return {
    ...(bundle && { NODE_EXTRA_CA_CERTS: bundle }),
    ...(platform === 'darwin' && { NODE_USE_SYSTEM_CA: own.NODE_USE_SYSTEM_CA ?? '1' }),
  };
}
