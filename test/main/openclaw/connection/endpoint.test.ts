import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { defaultPort, localEndpoint } from '../../../../main/openclaw/connection/endpoint.ts';
import { startFakeGateway } from '../../../support/fake-gateway.ts';
import { freePort, writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

test('a named profile has the port that OpenClaw gives it', () => {
  expect(['default', 'work'].map(defaultPort)).toEqual([18789, 41984]);
});

test.runIf(process.platform === 'linux')(
  'a service is found on the port that it was installed with',
  async () => {
    const home = await scratchHome();
    writeFile(
      join(home.folder, '.config/systemd/user/openclaw-gateway.service'),
      `ExecStart=node openclaw.mjs gateway --port ${home.port}`,
    );
    onTestFinished((await startFakeGateway(home, {})).close);
    const port = await freePort();
    const endpoint = localEndpoint(home.env, profileOf(home.env), { value: () => ({ gateway: { port } }) });
    expect([await endpoint.probe(), endpoint.port()]).toEqual(['up', home.port]);
  },
);
