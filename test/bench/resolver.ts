// The secret resolver as OpenClaw runs it, with Clawtray not running.
import { join } from 'node:path';
import { createRedactor } from '../../common/redact.ts';
import { openKeychain } from '../../main/base/keychain.ts';
import { PROVIDER, installResolver, keychainRef } from '../../main/features/secrets/launcher.ts';
import { resolveSecret } from '../../main/openclaw/config/resolve.ts';
import { ROOT } from '../support/clawtray.ts';
import { reportP95, samples } from './measure.ts';

export async function resolver(home) {
  const bundles = join(ROOT, 'dist');
  await openKeychain(home.env, join(bundles, 'keychain.cjs'), 'bench', createRedactor()).set('gateway', {
    id: 'value',
  });
  const provider = installResolver(
    { home: join(home.folder, 'resolver'), bundles, node: { path: process.execPath, arch: process.arch } },
    'bench',
  );
  const scope = {
    config: { secrets: { providers: { [PROVIDER]: provider } } },
    variables: home.env,
    home: home.folder,
  };
  const times = await samples(40, async () => {
    const began = performance.now();
    if ((await resolveSecret(keychainRef('id'), scope)) !== 'value')
      throw new Error('The resolver gave a wrong value.');
    return performance.now() - began;
  });
  reportP95('Secret resolver, start to answer', times, 500);
}
