// A loopback stand-in for the Telegram Bot API: enough for a real gateway to log in and get DMs.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

export async function startTelegram() {
  let updates = [];
  const recipients = new WeakMap();
  let nextId = 1;
  const polls = new Set();
  const sent = [];
  const logins = [];
  let refusal;
  let sendRefusal;
  const revoked = new Set();
  /** What each bot wrote, by its id, which is the first part of its token. */
  const sentBy = {};

  const server = createServer(async (request, response) => {
    const [, token, method] = /^\/bot([^/]+)\/(\w+)/.exec(request.url) ?? [];
    const bot = Number.parseInt(token);
    const raw = await text(request).catch(() => '');
    const body = raw.startsWith('{') ? JSON.parse(raw) : {};
    const reply = (result) => {
      response.setHeader('content-type', 'application/json');
      response.end(JSON.stringify({ ok: true, result }));
    };
    if (revoked.has(decodeURIComponent(token))) {
      response.writeHead(401, { 'content-type': 'application/json' });
      return response.end(JSON.stringify({ ok: false, error_code: 401, description: 'Unauthorized' }));
    }
    if (refusal && (method === 'getUpdates' || refusal.error_code === 401)) {
      response.writeHead(refusal.error_code, { 'content-type': 'application/json' });
      return response.end(JSON.stringify({ ok: false, ...refusal }));
    }
    if (method === 'getMe') {
      logins.push(decodeURIComponent(token));
      return reply({ id: bot, is_bot: true, first_name: 'Claw', username: 'claw_test_bot' });
    }
    const [code, description] =
      (/^(send|edit)Message/.test(method) && sendRefusal?.(Number(body.chat_id))) || [];
    if (code) {
      response.writeHead(code, { 'content-type': 'application/json' });
      return response.end(JSON.stringify({ ok: false, error_code: code, description }));
    }
    if (method === 'sendMessage') {
      sent.push({ chatId: Number(body.chat_id), text: body.text });
      (sentBy[bot] ??= []).push(sent.at(-1));
      const chat = { id: Number(body.chat_id), type: 'private' };
      return reply({ message_id: nextId++, date: seconds(), chat, text: body.text });
    }
    if (method !== 'getUpdates') return reply(true);
    const isOurs = (update) => (recipients.get(update) ?? bot) === bot;
    updates = updates.filter((update) => !isOurs(update) || update.update_id >= (body.offset ?? 0));
    const flush = () => {
      clearTimeout(timer);
      if (polls.delete(flush)) reply(updates.filter(isOurs));
    };
    const timer = setTimeout(flush, updates.some(isOurs) ? 0 : Math.min(body.timeout ?? 0, 5) * 1000);
    polls.add(flush);
  });
  const listen = (port) => new Promise((done) => server.listen(port, '127.0.0.1', done));
  await listen(0);
  const { port } = server.address();

  return {
    url: `http://127.0.0.1:${port}`,
    /** What the bot wrote. */
    sent,
    sentBy,
    /** The token of each login. */
    logins,
    /** With no `bot`, to whichever asks first. */
    message(id, name, words = 'Hello', bot = undefined, chat = { id, type: 'private', first_name: name }) {
      const from = { id, is_bot: false, first_name: name };
      const message = { message_id: nextId, date: seconds(), from, chat, text: words };
      updates.push({ update_id: nextId++, message });
      recipients.set(updates.at(-1), bot);
      for (const flush of polls) flush();
    },
    /** Answers polls with that error from now on, or with no code, as usual again. */
    refuse(code, description) {
      refusal = code && { error_code: code, description };
      for (const flush of polls) flush();
    },
    /** `refusalFor(chatId)` gives `[code, description]` for a chat that takes no message from now on. */
    refuseSending(refusalFor) {
      sendRefusal = refusalFor;
    },
    /** Answers 401 to that token from now on. */
    revoke(token) {
      revoked.add(token);
      for (const flush of polls) flush();
    },
    close() {
      for (const flush of polls) flush();
      server.close();
      server.closeAllConnections();
    },
    reopen: () => listen(port),
  };
}

const seconds = () => Math.floor(Date.now() / 1000);
