// Installs the registry's stable release of OpenClaw, and a Node that it accepts, as Clawtray's own.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import { NODE_RANGE, type NotFound } from '../../openclaw/locate.ts';
import { downloadEnv, listPackage } from '../../openclaw/npm/client.ts';
import { installRelease, installRuntime, runtimeFor, type InstallJob } from '../../openclaw/npm/install.ts';
import { publishedIn, stableRelease } from '../../openclaw/npm/releases.ts';
import { OLDEST_SUPPORTED, isTooOld } from '../../openclaw/supported.ts';

async function installOpenClaw(openclaw: OpenClaw, job: InstallJob): Promise<void> {
  job.report(t('Checking the registry…'));
  const listing = await listPackage(job, 'openclaw');
  const version = stableRelease(listing);
  if (!version || isTooOld(version))
    throw new Error(
      t(
        '{host} has no stable version of OpenClaw that is {oldest} or later. Check the registry, and any “min-release-age” or “before”, in ~/.npmrc.',
        { host: listing.host, oldest: OLDEST_SUPPORTED },
      ),
    );
  const { nodeRange } = publishedIn(listing, version);
  await installRelease(job, await runtimeFor(openclaw, job, nodeRange), version);
}

/** Where only a Node is missing, the OpenClaw that is there stays. */
export async function installPrivately(
  openclaw: OpenClaw,
  asked: InstallJob,
  { missing, range = NODE_RANGE }: NotFound,
): Promise<void> {
  const job = { ...asked, env: await downloadEnv(asked.env) };
  try {
    await (missing === 'openclaw' ? installOpenClaw(openclaw, job) : installRuntime(job, range));
  } catch (error) {
    // Half an installation would be found, and taken for a whole one.
    for (const part of ['runtime', ...(missing === 'openclaw' ? ['node_modules'] : [])])
      rmSync(join(job.folder, part), { recursive: true, force: true });
    throw error;
  }
}
