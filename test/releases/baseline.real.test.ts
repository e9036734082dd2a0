// A baseline of version 1 holds, readable, every credential that its release did not recognise.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import shared from '../main/features/drift/cases/secret-placements.json' with { type: 'json' };
import { cli, startHeadless } from '../support/clawtray.ts';
import { edited, halvesOf, storedText } from '../support/drift.ts';
import { writeFile } from '../support/home.ts';
import recorded from './78394a8-baseline.json' with { type: 'json' };
import { releaseHome } from './home.ts';

test('the baselines that 78394a8 wrote are sealed at launch, and still tell what changed meanwhile', async () => {
  const home = await releaseHome('78394a8-baseline');
  onTestFinished(home.remove);
  // The recorded config has the usual port, which may be someone's.
  home.env.OPENCLAW_GATEWAY_PORT = String(home.port);
  for (const [name, text] of Object.entries(recorded.files)) writeFile(join(home.data, name), text);
  const baseline = Object.entries(recorded.files).find(([name]) => name.endsWith('baseline.json'))[1];
  writeFile(join(home.data, 'profiles', 'unused-00000000', 'baseline.json'), baseline);
  writeFile(join(home.data, 'profiles', 'unused-00000000', 'baseline.json.damaged'), baseline.slice(0, -200));
  const readable = () => {
    const stored = storedText(home);
    return shared.cases.filter(
      ({ secret }) => secret && halvesOf(secret).some((half) => stored.includes(half)),
    );
  };
  expect(readable().length).toBeGreaterThan(15);

  writeFile(home.configPath, edited(recorded.config, { 'gateway.bind': 'lan' }));
  const tray = await startHeadless(home);
  expect((await cli(home, ['drift', '--json'])).json().changes).toMatchObject([
    { path: 'gateway.bind', before: '"loopback"', after: '"lan"', severity: 'critical' },
  ]);
  expect(readable()).toEqual([]);
  writeFile(home.configPath, recorded.config);
  expect((await cli(home, ['drift'])).code).toBe(0);
  expect((await tray.snapshot()).alerts).toEqual([]);
});
