// Windows' access lists, which Node can neither read nor write.
import { spawnSync } from 'node:child_process';
import { powershell } from './processes/windows.ts';

const COPY = `$ErrorActionPreference = 'Stop'
$list = New-Object Security.AccessControl.FileSecurity
$list.SetSecurityDescriptorSddlForm([IO.File]::GetAccessControl($env:FROM).GetSecurityDescriptorSddlForm('Access'), 'Access')
[IO.File]::SetAccessControl($env:TO, $list)`;

/** Gives `to` the access list of `from`. False where PowerShell is blocked or refuses. */
export function copyAccessList(from: string, to: string): boolean {
  const { command, args, env } = powershell(COPY);
  return (
    spawnSync(command, args, { env: { ...env, FROM: from, TO: to }, windowsHide: true, timeout: 20_000 })
      .status === 0
  );
}
