// Where gloves' MCP servers keep their files: in the folders that each one's own config names.
import { dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { visible } from '../../../common/text.ts';
import { homeOf, type Env } from '../../../native/environment.ts';
import { expandHome } from '../../base/env.ts';
import { isFile } from '../../base/files.ts';
import type { Tree } from '../../base/json.ts';
import type { Profile } from '../../openclaw/config/profile.ts';
import { hasVariable, substitute, variablesOf } from '../../openclaw/config/variables.ts';
import { readToml } from './install.ts';

const server = z.object({
  command: z.string(),
  args: z.array(z.string()),
  cwd: z.string().optional(),
  workingDirectory: z.string().optional(),
  enabled: z.literal(true).optional(),
});
const openClawConfig = z.object({ mcp: z.object({ servers: z.record(z.string(), z.unknown()) }) });
const place = z.object({ path: z.string().optional() }).optional();
const serverConfig = z.object({ store: place, identities: place, audit: place });

const SERVER = /(^|[\\/])gloves-mcp(\.exe)?$/;
const SHELL = /(^|[\\/])(ba|da|z|k|fi)?sh$/;

/** Near enough for a line that starts a server: quotes are taken off, and `$NAME` becomes `${NAME}`. */
const wordsOfScript = (script: string): string[] =>
  (script.replace(/\$([A-Z_][A-Z0-9_]*)/g, '$${$1}').match(/("[^"]*"|'[^']*'|[^\s"';&|])+/g) ?? []).map(
    (word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2').replace(/^(--config=)?~\//, '$1${HOME}/'),
  );

/**
 * The config files of the gloves servers that OpenClaw is set up to run, also behind a wrapper such as `env` or
 * `sh -c`. A variable that is not set stays in.
 */
export function mcpConfigs(config: Tree, env: Env, profile: Profile): string[] {
  const home = homeOf(env);
  const expand = (text: string): string =>
    substitute(text, (name) => variablesOf(env, profile, config)[name] || `\${${name}}`);
  const servers = Object.values(openClawConfig.safeParse(config).data?.mcp.servers ?? {});
  return servers.flatMap((entry) => {
    const found = server.safeParse(entry).data;
    if (!found) return [];
    const { command, args, workingDirectory = home, cwd = workingDirectory } = found;
    const words = [command, ...args]
      .flatMap((word, at, all) =>
        /^-[a-z]*c$/.test(all[at - 1] ?? '') && all.slice(0, at).some((one) => SHELL.test(one))
          ? wordsOfScript(word)
          : word,
      )
      .flatMap((word) => (word.startsWith('--config=') ? ['--config', word.slice(9)] : word))
      .map(expand);
    const start = words.findIndex((word) => SERVER.test(word));
    const option = start < 0 ? -1 : words.indexOf('--config', start);
    const file = option > 0 && words[option + 1];
    const entered = words.filter((_, at) => at < start && words[at - 1] === 'cd');
    return file ? resolve(home, expand(cwd), ...entered, file) : [];
  });
}

type Folders = Record<keyof z.output<typeof serverConfig>, string>;

/** Nothing for a config that is not there, since no server starts on it. */
export function foldersOf(configFile: string, home: string): Folders | undefined {
  const file = visible(configFile);
  if (!isFile(configFile)) {
    if (!hasVariable(configFile)) return undefined;
    // The gateway may have been given it by a terminal or a service.
    throw new Error(
      t(
        'The config of gloves’ MCP server is at {file}, but that variable is not set for Clawtray, so its requests cannot be found. Add the variable to OpenClaw’s .env.',
        { file },
      ),
    );
  }
  // The parser's message quotes the file, which may hold a webhook's secret.
  const named = attempt(() => serverConfig.parse(readToml(configFile)));
  if (!named)
    throw new Error(
      t(
        '{file} is not a valid config for gloves’ MCP server, so its requests cannot be found. Fix the file.',
        { file },
      ),
    );
  const at = (key: keyof Folders): string =>
    resolve(dirname(configFile), expandHome(named[key]?.path ?? key, home));
  return { store: at('store'), identities: at('identities'), audit: at('audit') };
}

/** A server that was started in another way is found if it shares gloves' root, as its own examples do. */
export const usualStore = (root: string): string => join(root, 'store');
