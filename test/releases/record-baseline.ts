// Records the data folder that a release leaves for a config full of credentials, for `baseline.real.test.ts`:
// `node test/releases/record-baseline.ts CHECKOUT COMMIT`, where CHECKOUT is a built clone at that release.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import shared from '../main/features/drift/cases/secret-placements.json' with { type: 'json' };
import { cli, startHeadless } from '../support/clawtray.ts';
import { writeFile } from '../support/home.ts';
import { releaseHome } from './home.ts';

const [checkout, commit] = process.argv.slice(2);
const home = await releaseHome(`${commit}-baseline`);
// Each case under a name of its own, since many use the same place.
const entries = shared.cases.map(({ set }, at) => [
  `case${at}`,
  { config: { place: Object.values(set)[0] } },
]);
const config = { ...shared.base, skills: { entries: Object.fromEntries(entries) } };
writeFile(home.configPath, config);
home.env.OPENCLAW_GATEWAY_PORT = String(home.port);
home.settings({ attachOnly: true });
const tray = await startHeadless(home, join(resolve(checkout), 'dist', 'cli.cjs'));
await cli(home, ['quit']);
await tray.exited;

const names = readdirSync(home.data, { recursive: true }).filter((name) => name.endsWith('.json'));
const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(home.data, name), 'utf8')]));
writeFileSync(
  join(import.meta.dirname, `${commit}-baseline.json`),
  `${JSON.stringify({ config, files }, null, 2)}\n`,
);
home.remove();
