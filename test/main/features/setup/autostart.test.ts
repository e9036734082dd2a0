import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { linuxAutostart } from '../../../../main/base/autostart.ts';
import { linkCommand } from '../../../../main/features/setup/command-link.ts';
import { scratchHome } from '../../../support/scratch.ts';

test('the entry follows a moved AppImage, and stays off when the desktop turned it off', async () => {
  const { folder } = await scratchHome();
  const env = { HOME: folder, XDG_CONFIG_HOME: join(folder, 'conf'), APPIMAGE: '/apps/old.AppImage' };
  const file = join(folder, 'conf/autostart/clawtray.desktop');
  const autostart = linuxAutostart(env, ['/tmp/.mount_x/clawtray']);
  expect([autostart.status(), existsSync(file)]).toEqual(['off', false]);
  autostart.set(true);
  appendFileSync(file, 'X-GNOME-Autostart-enabled=false\n');
  expect(linuxAutostart({ ...env, APPIMAGE: '/apps/new $&.AppImage' }, []).status()).toBe('disabled');
  expect(readFileSync(file, 'utf8')).toContain('Exec="/apps/new \\\\$&.AppImage" --hidden\n');
  autostart.set(false);
  expect(existsSync(file)).toBe(false);
});

test('login items on macOS and Windows, against a stand-in for Electron', async () => {
  const app = { setLoginItemSettings: vi.fn(), getLoginItemSettings: vi.fn() };
  vi.doMock('electron', () => ({ app }));
  const { loginItem } = await import('../../../../native/autostart/electron.ts');
  loginItem.set(true);
  expect(app.setLoginItemSettings).toHaveBeenCalledWith({
    args: ['--hidden'],
    openAtLogin: true,
    enabled: true,
  });
  const statusWith = (settings) => (app.getLoginItemSettings.mockReturnValue(settings), loginItem.status());
  const answers = [
    { openAtLogin: true, executableWillLaunchAtLogin: true },
    { openAtLogin: false },
    { status: 'requires-approval' },
  ];
  expect(answers.map(statusWith)).toEqual(['on', 'off', 'disabled']);
});

test('the Windows command keeps the user’s name out of the script', async () => {
  const { folder } = await scratchHome();
  const local = join(folder, '张三', 'Local');
  linkCommand({ LOCALAPPDATA: local }, join(local, 'Programs', 'app.asar', 'dist'), 'win32');
  const script = readFileSync(join(local, 'Microsoft/WindowsApps/clawtray.cmd'), 'utf8');
  expect(script).toContain('"%LOCALAPPDATA%');
  expect(script).not.toContain('张三');
});
