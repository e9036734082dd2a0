// A plain desktop at twice the usual resolution, with a window manager, a tray, and notifications that have buttons.
import { execFileSync } from 'node:child_process';
import { globSync } from 'node:fs';
import { join } from 'node:path';
import { hasTrayHost } from '../../native/tray-host.ts';
import { startDisplay } from '../support/desktop.ts';
import { writeFile } from '../support/home.ts';
import { launch, nameTaken, x11Screen } from '../support/screens.ts';
import { waitFor } from '../support/wait.ts';

const SCALE = 2;
const [WIDTH, HEIGHT, PANEL] = [1400, 900, 32];
const WINDOW = { x: 28, y: 56, width: 860, height: 764 };

const FILES = {
  '.config/fontconfig/fonts.conf': `<fontconfig>
    <alias binding="strong"><family>sans-serif</family><prefer><family>Inter</family></prefer></alias>
    <match target="font"><edit name="rgba"><const>none</const></edit></match>
  </fontconfig>`,
  '.config/gtk-3.0/settings.ini': '[Settings]\ngtk-font-name=Inter 10\ngtk-enable-animations=0\n',
  '.config/openbox/rc.xml': `<openbox_config xmlns="http://openbox.org/3.4/rc"><theme>
    <name>Plain</name><titleLayout>LIMC</titleLayout>
    <font place="ActiveWindow"><name>Inter</name><size>20</size></font>
    <font place="InactiveWindow"><name>Inter</name><size>20</size></font>
  </theme></openbox_config>`,
  '.themes/Plain/openbox-3/themerc': `border.width: 0
window.handle.width: 0
window.client.padding.width: 0
padding.width: 16
padding.height: 12
window.label.text.justify: center
window.*.title.bg: flat solid
window.*.title.bg.color: #dedbd7
window.*.label.bg: parentrelative
window.*.label.text.color: #1f1e1d
window.*.button.*.bg: parentrelative
window.*.button.*.image.color: #5f5c59
`,
  '.config/xfce4/xfconf/xfce-perchannel-xml/xfce4-notifyd.xml': `<channel name="xfce4-notifyd" version="1.0">
    <property name="initial-opacity" type="double" value="1"/>
    <property name="do-fadeout" type="bool" value="false"/>
    <property name="expire-timeout" type="int" value="600"/>
  </channel>`,
};

export async function startDesktop(home) {
  const { env, folder } = home;
  for (const [name, content] of Object.entries(FILES)) writeFile(join(folder, name), content);
  const stopDisplay = await startDisplay(home, `${WIDTH * SCALE}x${HEIGHT * SCALE}`);
  Object.assign(env, { GDK_SCALE: String(SCALE), LANG: 'en_US.UTF-8' });
  const wallpaper = join(folder, 'wallpaper.png');
  const bands = `-size ${WIDTH * SCALE}x${(HEIGHT - PANEL) * SCALE} xc:#33415f -size ${WIDTH * SCALE}x${PANEL * SCALE} xc:#16171b -append`;
  execFileSync('convert', [...bands.split(' '), wallpaper]);
  execFileSync('hsetroot', ['-center', wallpaper], { env });
  launch(env, 'openbox');
  const panel = `--edge bottom --align right --widthtype request --height 44 --distance 10 --margin 20 --transparent true --alpha 0 --tint 0x16171b`;
  launch({ ...env, GDK_SCALE: '1' }, 'trayer', ...panel.split(' '));
  await waitFor(() => hasTrayHost(env));
  launch(env, globSync('/usr/lib/*/xfce4/xfconf/xfconfd')[0]);
  await nameTaken(env, 'org.xfce.Xfconf');
  launch(env, globSync('/usr/lib/*/xfce4/notifyd/xfce4-notifyd')[0]);
  await nameTaken(env, 'org.freedesktop.Notifications');
  return stopDisplay;
}

/** The whole screen, with the tray's menu open. */
export async function captureDesktop({ home: { env }, tray }, file) {
  const { xdotool } = x11Screen(env);
  await tray.app.evaluate(({ BrowserWindow }, to) => BrowserWindow.getAllWindows()[0].setBounds(to), WINDOW);
  const icon = { x: WIDTH * SCALE - 70, y: (HEIGHT - PANEL) * SCALE + 10 };
  // trayer draws each icon over the one before, until it is shown anew. It then forgets its place.
  const anew = `search --onlyvisible --class trayer windowunmap --sync windowmap --sync sleep 1 windowmove ${icon.x} ${icon.y}`;
  await xdotool(...anew.split(' '));
  const above = () =>
    execFileSync('import', ['-window', 'root', '-crop', `1x1+${icon.x}+${icon.y - 40}`, 'txt:'], { env });
  const bare = above();
  await xdotool('mousemove', icon.x + 22, icon.y + 2, 'sleep', 1, 'click', 3);
  await waitFor(() => !above().equals(bare));
  // Nothing tells when all of the menu has been drawn.
  await xdotool('sleep', 2);
  execFileSync('import', ['-window', 'root', file], { env });
  await xdotool('key', 'Escape', 'mousemove', 0, 0);
}
