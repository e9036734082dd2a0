// Calls functions inside the pinned OpenClaw, to hold Clawtray's reading against them. No gateway is started.
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run, succeeded } from '../../main/base/run.ts';

/** Its bundles' names end in a hash, and their exports are renamed. */
function moduleWith(home, prefix, name) {
  const dist = join(dirname(home.env.OPENCLAW_BIN), 'dist');
  return readdirSync(dist)
    .filter((file) => file.startsWith(prefix))
    .map((file) => join(dist, file))
    .find((file) => readFileSync(file, 'utf8').includes(`function ${name}(`));
}

/**
 * Runs `body`, the text of an async function's body, in a process of its own. It sees `input`, and each of
 * `functions`, which maps a function's name to how its bundle's name begins.
 */
export async function inOpenClaw(home, functions, body, input = null) {
  const imports = Object.entries(functions).map(
    ([name, prefix]) =>
      `const ${name} = Object.values(await import('${pathToFileURL(moduleWith(home, prefix, name))}'))
        .find((found) => found?.name === '${name}');`,
  );
  const answer = join(home.folder, 'answer.json');
  const script = `${imports.join('\n')}
    const fs = await import('node:fs');
    const input = await (await import('node:stream/consumers')).json(process.stdin);
    fs.writeFileSync(${JSON.stringify(answer)}, JSON.stringify(await (async () => {${body}})()));
    process.exit();`;
  const launch = {
    command: process.execPath,
    args: ['--input-type=module', '-e', script],
    env: home.env,
    cwd: home.folder,
  };
  succeeded(await run(launch, { input: JSON.stringify(input), timeoutMs: 380_000 }));
  return JSON.parse(readFileSync(answer, 'utf8'));
}
