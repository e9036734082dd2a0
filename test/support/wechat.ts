// A loopback stand-in for the WeChat plugin's backend.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { sleep } from '../../common/tasks.ts';
import { writeFile } from './home.ts';

/** Installs the real plugin from that stand-in registry, as a person would in a terminal. */
export async function installWeChat(home, registry) {
  const words = 'plugins install npm:@tencent-weixin/openclaw-weixin --force --accept-capabilities';
  await promisify(execFile)(home.env.OPENCLAW_BIN, words.split(' '), {
    env: { ...home.env, ...registry.env },
  });
  Object.assign(home.config, JSON.parse(readFileSync(home.configPath, 'utf8')));
}

export async function startWeChat(home) {
  const backend = { codes: 0, status: 'wait', number: '2468', bot: 'first', ended: false, polls: 0 };
  const [waiting, sent] = [[], []];
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    const reply = (body) => response.end(JSON.stringify(body));
    if (pathname.endsWith('get_bot_qrcode')) {
      Object.assign(backend, { status: 'wait', link: `https://wechat.example/q/${++backend.codes}` });
      return reply({ qrcode: `code-${backend.codes}`, qrcode_img_content: backend.link });
    }
    if (pathname.endsWith('sendmessage')) sent.push(await text(request));
    await sleep(200);
    if (pathname.endsWith('getupdates')) {
      backend.polls++;
      return reply(backend.ended ? { ret: -14, errcode: -14 } : { ret: 0, msgs: waiting.splice(0) });
    }
    if (!pathname.endsWith('get_qrcode_status')) return reply({ ret: 0 });
    if (searchParams.get('verify_code') === backend.number) backend.status = 'confirmed';
    const account = {
      bot_token: `planted-${backend.bot}`,
      ilink_bot_id: `${backend.bot}@im.bot`,
      ilink_user_id: `${backend.bot}@im.wechat`,
      baseurl: url,
    };
    reply({ status: backend.status, ...(backend.status === 'confirmed' && account) });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  // The plugin's address is fixed, so its fetch is turned toward loopback before it loads.
  const redirect = writeFile(
    join(home.folder, 'redirect.mjs'),
    `const real = fetch;
     globalThis.fetch = (address, ...rest) => real(typeof address === 'string' ? address.replace(/^https:\\/\\/[^/]*weixin\\.qq\\.com/, '${url}') : address, ...rest);`,
  );
  // Through a wrapper, so that only OpenClaw is affected.
  home.env.OPENCLAW_BIN = writeFile(
    join(home.folder, 'openclaw'),
    `#!/bin/sh\nNODE_OPTIONS=--import=${redirect} exec ${process.execPath} ${home.env.OPENCLAW_BIN} "$@"\n`,
    0o700,
  );
  /** Leaves an account behind, as a login does. */
  function addAccount(userId) {
    const folder = join(home.stateDir, 'openclaw-weixin');
    writeFile(join(folder, 'accounts.json'), ['first-im-bot']);
    writeFile(join(folder, 'accounts', 'first-im-bot.json'), {
      token: 'planted-first',
      baseUrl: url,
      userId,
    });
  }
  const message = (from, words) =>
    waiting.push({
      from_user_id: from,
      message_type: 1,
      create_time_ms: Date.now(),
      context_token: 'context',
      item_list: [{ type: 1, text_item: { text: words } }],
    });
  return Object.assign(backend, {
    addAccount,
    message,
    sent,
    close: () => server.close().closeAllConnections(),
  });
}
