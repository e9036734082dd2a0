// electron-builder's hook for an app that is laid out and not yet signed. It is plain JavaScript because
// electron-builder may be run by a Node that reads no TypeScript.
import { chmodSync, copyFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FuseV1Options, FuseVersion } from '@electron/fuses';

/** @type {(context: import('electron-builder').AfterPackContext) => Promise<void>} */
export async function afterPack(context) {
  const { appOutDir, electronPlatformName, packager } = context;
  // Here and not under `electronFuses`, which comes later and would find the launcher in Electron's place.
  await packager.addElectronFuses(context, {
    version: FuseVersion.V1,
    resetAdHocDarwinSignature: true,
    // The keychain helper, the macOS resolver and the clawtray command run this executable as Node.
    [FuseV1Options.RunAsNode]: true,
    [FuseV1Options.EnableNodeOptionsEnvironmentVariable]: false,
    [FuseV1Options.EnableNodeCliInspectArguments]: false,
    [FuseV1Options.EnableEmbeddedAsarIntegrityValidation]: true,
    [FuseV1Options.OnlyLoadAppFromAsar]: true,
    [FuseV1Options.GrantFileProtocolExtraPrivileges]: false,
  });
  if (electronPlatformName !== 'linux') return;

  // An Electron that is not the official one may bring its maker's app and update feed.
  for (const name of ['app', 'app-update.yml'])
    rmSync(join(appOutDir, 'resources', name), { recursive: true, force: true });
  const command = join(appOutDir, 'clawtray');
  renameSync(command, `${command}-bin`);
  copyFileSync(join(packager.projectDir, 'resources', 'launcher.sh'), command);
  chmodSync(command, 0o755);
}
