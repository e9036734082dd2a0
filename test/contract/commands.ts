// What a release has of the subcommands and flags that Clawtray runs, by its help, and whether their JSON can be read.
import { messageOf } from '../../common/errors.ts';
import { configIssues } from '../../main/openclaw/cli/config.ts';
import { dashboardLink, readServiceStatus } from '../../main/openclaw/cli/gateway.ts';
import { auditedSecretPaths } from '../../main/openclaw/cli/secrets.ts';
import { securityAudit } from '../../main/openclaw/cli/security.ts';
import { createOpenClaw } from '../../main/openclaw/command.ts';
import { profileOf } from '../../main/openclaw/config/profile.ts';
import { createLock } from '../../main/runtime/lock.ts';
import { openclaw } from '../support/clawtray.ts';
import { SUBCOMMANDS } from '../support/declared.ts';
import { HANG_MS } from '../support/wait.ts';

export async function findFlags(home, found) {
  for (const { words, flags } of SUBCOMMANDS) {
    const name = words.join(' ');
    const { stdout } = await openclaw(home, [...words, '--help']);
    // For a subcommand that it does not have, it shows the help of the one above. One for programs names its protocol.
    const own = `^Usage: openclaw ${name}(\\s|$)|"protocol": "openclaw.${words.slice(0, -1).join('.')}"`;
    if (!new RegExp(own, 'm').test(stdout)) continue;
    found.has(`command ${name}`);
    const listed = stdout.match(/(?<=^ +(-\w, )?)--[\w-]+/gm) ?? [];
    for (const flag of flags) if (listed.includes(flag)) found.has(`flag ${name} ${flag}`);
  }
}

/** Of those that only read. */
const OUTPUTS = {
  'config validate': configIssues,
  'gateway status': readServiceStatus,
  dashboard: dashboardLink,
  'secrets audit': auditedSecretPaths,
  'security audit': securityAudit,
};

export async function readOutputs({ env, data }, found) {
  const command = createOpenClaw(
    { env, home: data, settings: { get: () => ({}) } },
    profileOf(env),
    createLock().frozen,
  );
  for (const [name, read] of Object.entries(OUTPUTS))
    await read(command, { timeoutMs: HANG_MS }).then(
      () => found.has(`output ${name}`),
      (error) => found.changed(`output ${name}`, messageOf(error)),
    );
}
