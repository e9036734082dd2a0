// Builds the Linux packages with no network, and runs them. It needs root, and mounts of its own.
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { shellWord } from '../../common/text.ts';
import { ROOT } from './clawtray.ts';
import { writeFile } from './home.ts';

const exec = promisify(execFile);
const bash = (script, options) =>
  exec('bash', ['-euc', script], options).catch((error) =>
    Promise.reject(new Error(error.stdout + error.stderr)),
  );

/** In place of the AppImage's runtime, which no registry has. */
const STUB = 'runtime stub';
export const FEED = 'https://updates.example.org/clawtray';

/** Runs `npm run package` in a copy of the checkout, since that builds `dist` anew. Returns what it said last. */
export async function buildPackages(folder) {
  const [tools, copy] = [join(folder, 'tools'), join(folder, 'checkout')];
  const tool = (name, flags = '') =>
    writeFile(join(tools, `linux-${process.arch}`, name), `#!/bin/sh\nexec ${name} "$@" ${flags}\n`, 0o700);
  tool('mksquashfs', '-noDataCompression');
  tool('desktop-file-validate');
  writeFile(join(tools, `runtime-${process.arch}`), STUB);
  mkdirSync(join(tools, 'lib', 'x64'), { recursive: true });
  mkdirSync(join(copy, 'node_modules'), { recursive: true });
  const inCopy = `mount --bind --read-only ${shellWord(ROOT)}/node_modules node_modules && exec npm run package -- "$@"`;
  const { stderr } = await bash(
    `git -c safe.directory='*' ls-files -z --cached --others --exclude-standard | tar -c --null -T - --ignore-failed-read | tar -x -C ${copy}
     cd ${copy}
     unshare --mount sh -c ${shellWord(inCopy)} - -c.directories.output=../release -c.deb.compression=gz \
       -c.publish.provider=generic -c.publish.url=${FEED}`,
    {
      cwd: ROOT,
      env: {
        ...process.env,
        CLAWTRAY_ELECTRON: process.env.TEST_ELECTRON,
        APPIMAGE_TOOLS_PATH: tools,
        DPKG_DEB_COMPRESSOR_LEVEL: '0',
      },
    },
  );
  return stderr;
}

export const unpackAppImage = (image, appDir) =>
  exec('unsquashfs', ['-no-progress', '-offset', String(STUB.length), '-dest', appDir, image]);

/**
 * What the runtime does: it mounts the image in a new place, hands the app that folder as descriptor 1023 and one
 * end of a pipe, and unmounts once no process has that end.
 */
export const writeRuntime = (file, appDir) =>
  writeFile(
    file,
    `#!/bin/bash
     mount=$(mktemp -d ${appDir}/../.mount_XXXXXX) && mount=$(realpath $mount) && mount --bind ${appDir} $mount
     exec 9< <(exec <&- 2>&-; trap '' PIPE INT; while echo; do sleep 0.2; done; until umount $mount; do sleep 0.2; done)
     exec 1023<$mount
     APPIMAGE="$0" APPDIR=$mount exec $mount/AppRun "$@"\n`,
    0o700,
  );

export const mountsIn = (folder) =>
  readFileSync('/proc/self/mounts', 'utf8')
    .split('\n')
    .filter((line) => line.includes(`${folder}/.mount_`));

/**
 * Installs a deb in a system that has its declared dependencies and nothing else. Returns a program that runs
 * its arguments there, with the `shared` folders in their usual places.
 */
export async function installInCleanRoot(folder, deb, shared) {
  const root = join(folder, 'root');
  await bash(
    `mkdir ${root} && tar -x -C ${root} -f "$TEST_CLEAN_ROOT" --exclude=./dev/* && ln ${deb} ${root}/clawtray.deb`,
  );
  const mounts = ['/dev', '/proc', '/sys', ...shared].map(
    (path) =>
      `mkdir -p ${shellWord(root + path)} && mount --rbind ${shellWord(path)} ${shellWord(root + path)}`,
  );
  // In a namespace, so that removing the folder can never reach what is mounted in it.
  const enter = writeFile(
    join(folder, 'in-root'),
    `#!/bin/sh\nexec unshare --mount sh -ec ${shellWord(`${mounts.join('\n')}\nexec /usr/sbin/chroot ${root} "$@"`)} - "$@"\n`,
    0o700,
  );
  await bash(`${enter} dpkg --install /clawtray.deb`, { env: { PATH: '/usr/sbin:/usr/bin:/sbin:/bin' } });
  return enter;
}
