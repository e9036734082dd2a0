// The registry's client against a loopback registry, and Clawtray's reading of a plugin against OpenClaw's own.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { unmetNeed } from '../../../../../main/features/channels/plugins/fit.ts';
import { contentsOf } from '../../../../../main/features/channels/plugins/manifest.ts';
import { npmRegistry } from '../../../../../main/features/channels/plugins/registry.ts';
import { ROOT } from '../../../../support/clawtray.ts';
import { writeFile } from '../../../../support/home.ts';
import { inOpenClaw } from '../../../../support/openclaw-source.ts';
import { startReleases } from '../../../../support/plugin-releases.ts';
import { scratchHome } from '../../../../support/scratch.ts';

const HOSTS = ['2026.5.7', '2026.5.12', '2026.9.6', '2026.9.6-1', '2026.9.6-beta.2', '2026.10.1'];
const FLOORS = ['>=2026.5.12', '>=2026.9.6', '>=2026.9.6-2', '>=2026.9.6-beta.1', '2026.9.7'];
const APIS = [
  '>=2026.9.6',
  '>=2026.1.0 <2026.9.6',
  '2026.9',
  '~2026.9',
  '^2026.5.7',
  '2026.9.6',
  '>=2026.9.6-beta.3',
  '>=1.0.0 || >=2.0.0',
  '>= 2026.5.7',
  'soon',
];
const MANIFEST = {
  id: 'chat',
  channels: ['chat'],
  providers: ['voice'],
  contracts: { tools: ['send'], speechProviders: ['voice'] },
  toolMetadata: { pay: {} },
  hooks: ['start'],
  mcpServers: { files: {} },
  cliCommands: [{ name: 'chat' }],
  cliBackends: ['local'],
  skills: ['./skills'],
  configContracts: { dangerousFlags: [{ path: 'open' }] },
};

test('which hosts a plugin fits, and what it declares, are as OpenClaw judges', async () => {
  const cases = HOSTS.flatMap((host) => [
    ...FLOORS.map((minHostVersion) => ({ host, minHostVersion })),
    ...APIS.map((pluginApi) => ({ host, pluginApi })),
  ]);
  const { fits, declared } = await inOpenClaw(
    await scratchHome(),
    {
      checkMinHostVersion: 'min-host-version',
      satisfiesPluginApiRange: 'package-compat',
      buildPluginCapabilitySummary: 'capability-summary',
    },
    `return {
      fits: input.cases.filter(({ host, minHostVersion, pluginApi }) =>
        checkMinHostVersion({ currentVersion: host, minHostVersion, allowLegacyBareSemver: true }).ok &&
        satisfiesPluginApiRange(host, pluginApi)),
      declared: buildPluginCapabilitySummary({ manifest: input.manifest, origin: 'global' }).declared,
    };`,
    { cases, manifest: MANIFEST },
  );
  expect(cases.filter((needs) => !unmetNeed(needs, needs.host))).toEqual(fits);
  const contracts = declared.contracts.filter((name) => !name.startsWith('tools:'));
  expect(Object.fromEntries(contentsOf(MANIFEST, {}).capabilities)).toEqual({ ...declared, contracts });
});

test('a package with no release that fits, one that is not there and a registry that is gone are told apart', async () => {
  const home = await scratchHome();
  const releases = await startReleases(home);
  onTestFinished(releases.close);
  const openclaw = { compat: { pluginApi: '>=2027.1.1' } };
  releases.publish((folder) =>
    writeFile(join(folder, 'package.json'), { name: 'chat', version: '1.0.0', openclaw }),
  );
  const registry = npmRegistry({ environment: async () => home.env }, join(ROOT, 'dist'));
  const choose = (name) => registry.choose(name, 'latest', '2026.9.6');
  expect(await choose('chat')).toEqual({
    best: undefined,
    withheld: { version: '1.0.0', needs: '>=2027.1.1' },
  });
  await expect(choose('other')).rejects.toThrow(/does not have other\./);
  await expect(registry.preview('chat@1.0.0')).rejects.toThrow(/no readable plugin manifest/);
  releases.publish((folder) => {
    writeFile(join(folder, 'package.json'), { name: '@team/chat', version: '2.0.0' });
    writeFile(join(folder, 'openclaw.plugin.json'), MANIFEST);
  });
  for (const spec of ['@team/chat', '@team/chat@2.0.0'])
    expect(await registry.preview(spec)).toEqual(contentsOf(MANIFEST, { version: '2.0.0' }));
  await expect(registry.preview('@team/chat@3.0.0')).rejects.toThrow(/does not have @team\/chat@3.0.0/);
  releases.close();
  await expect(choose('chat')).rejects.toThrow(/could not be reached \(ECONNREFUSED\)/);
});
