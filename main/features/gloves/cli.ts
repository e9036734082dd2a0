// Every change goes through gloves' command. Its daemon skips the ACLs, so a refusal is never retried there.
import { queue } from '../../../common/tasks.ts';
import type { Env } from '../../../native/environment.ts';
import { run, succeeded } from '../../base/run.ts';
import { glovesCommand, type GlovesInstall } from './install.ts';
import { forbidden, readPolicy, type Policy } from './policy.ts';
import { askRelease, type Release } from './release.ts';

export interface CliOptions {
  /** In place of the configured one. A gloves that knows no agents is not told. */
  agent?: string;
  /** What the ACL calls this, to explain a refusal. */
  operation?: string;
  /** In place of the install's. */
  root?: string;
  input?: string;
}

export interface Cli {
  release: Release;
  policy: Policy;
  root: string;
  gloves(args: string[], options?: CliOptions): Promise<void>;
}

/** Runs the gloves CLI for a caller that has the only turn: gloves locks nothing. */
export type WithCli = <T>(task: (cli: Cli) => Promise<T>) => Promise<T>;

export function createCli(env: Env): (install: GlovesInstall) => WithCli {
  const inOrder = queue();
  return (install) => (task) =>
    inOrder(async () => {
      const release = await askRelease(install, env);
      const policy = readPolicy(install.configFile);
      async function gloves(args: string[], options: CliOptions = {}): Promise<void> {
        const { agent, operation, root = install.root, input } = options;
        const as = agent && release.hasAgents ? [`--agent=${agent}`] : [];
        const launch = glovesCommand({ ...install, root }, env, [...as, ...args]);
        const finished = await run(launch, { input, timeoutMs: 30_000 });
        if (operation && policy.acl.length && /^error(\[\w+\])?: forbidden/m.test(finished.stderr))
          throw new Error(forbidden(agent ?? policy.agent, operation));
        succeeded(finished);
      }
      return task({ release, policy, root: install.root, gloves });
    });
}
