// Serves the window's files, and nothing else, from a scheme of our own.
import { readFileSync, readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { protocol, session } from 'electron';

const SCHEME = 'clawtray';
export const ORIGIN = `${SCHEME}://app`;

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** Must be called before Electron is ready. */
export const registerScheme = (): void =>
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);

/** Serves the built page from `folder`, and lets a window load nothing else and ask for no permission. */
export function servePages(folder: string): void {
  const names = readdirSync(folder);
  const pages = session.defaultSession;
  pages.protocol.handle(SCHEME, ({ url }) => {
    const name = new URL(url).pathname.slice(1);
    if (!names.includes(name)) return new Response(null, { status: 404 });
    const headers = {
      'content-type': `${TYPES[extname(name)]}; charset=utf-8`,
      'content-security-policy': POLICY,
    };
    return new Response(readFileSync(join(folder, name)), { headers });
  });
  pages.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: !url.startsWith(`${ORIGIN}/`) }));
  pages.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  pages.setPermissionCheckHandler(() => false);
  // The spell checker downloads dictionaries.
  pages.setSpellCheckerLanguages([]);
}
