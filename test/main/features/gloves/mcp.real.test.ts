// Calls that wait in the real gloves-mcp.
import { spawn } from 'node:child_process';
import { chmodSync, readFileSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { writeFile } from '../../../support/home.ts';
import { waitFor } from '../../../support/wait.ts';
import { problemOf, setUp } from './set-up.ts';

const PATH = 'agents/devy/key';

/** A store with one secret, and a session of the agent `devy` with a server that asks a person first. */
async function startServer({ home, gloves }, root, seconds = 600) {
  const inRoot = (...args) => gloves('--root', root, '--no-config', ...args);
  inRoot('set-identity', '--agent', 'devy');
  writeFile(
    join(root, 'store/.gloves.yaml'),
    'version: 1\ncreation_rules:\n  - path_regex: ^agents/devy/.*$\n',
  );
  inRoot('--agent', 'devy', 'set', PATH, '--value', 'planted-value');
  const config = writeFile(
    join(root, 'gloves.toml'),
    `[daemon]\nsession_token_path = "token"\n[daemon.approval]\ndefault_channel = "tty"\ntimeout_seconds = ${seconds}\n`,
  );
  expect(process.env.TEST_GLOVES_MCP, 'TEST_GLOVES_MCP').toBeDefined();
  const server = spawn(process.env.TEST_GLOVES_MCP, ['--config', config], {
    env: { ...home.env, NEXT: 'planted-next' },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const heard = [];
  createInterface(server.stdout).on('line', (line) => heard.push(JSON.parse(line)));
  const send = (message) => server.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
  let ids = 0;
  function ask(method, params) {
    const id = ++ids;
    send({ id, method, params });
    return () => waitFor(() => heard.find((message) => message.id === id));
  }
  const sessionToken = await waitFor(() => readFileSync(join(root, 'token'), 'utf8'));
  await ask('initialize', {
    protocolVersion: '2025-06-18',
    capabilities: {},
    clientInfo: { name: 'test', version: '1' },
    _meta: { sessionToken, agentId: 'devy' },
  })();
  send({ method: 'notifications/initialized' });
  const file = join(root, 'store/.gloves-pending.json');
  return {
    config,
    file,
    /** Returns the way to wait for the reply. */
    call: (name, args) => ask('tools/call', { name, arguments: args }),
    delivered: () =>
      heard.filter(({ method }) => method === 'gloves/secret').map(({ params }) => params.value),
    records: () => JSON.parse(readFileSync(file, 'utf8')),
  };
}

test('a read takes one click, a write and a new key need review, and each decision reaches the server', async () => {
  const parts = await setUp();
  const { home, core, notes, root } = parts;
  const server = await startServer(parts, root);
  const read = server.call('gloves_get', { path: PATH });
  const note = await notes.next(/devy asks to read the secret agents\/devy\/key/);
  expect([note.body, server.delivered()]).toEqual([
    expect.stringContaining('gives the secret to the agent once'),
    [],
  ]);
  const write = server.call('gloves_set', { path: PATH, from_env: 'NEXT' });
  const { id } = await core.item(/asks to write/);
  notes.press(note, 'approve');
  expect((await read()).result.structuredContent.approval_status).toBe('approved');
  expect(server.delivered()).toEqual(['planted-value']);

  await expect(core.call('decide', { id, verdict: 'approve' }, 'notification')).rejects.toThrow(
    /which value/,
  );
  await core.call('decide', { id, verdict: 'deny' }, 'notification');
  expect((await write()).error.data.reason).toBe('request_denied');
  expect(server.records()).toMatchObject([{ approved_by: 'clawtray' }, { denied_by: 'clawtray' }]);

  server.call('gloves_rotate', { agent_id: 'devy' });
  expect((await core.item(/asks for a new key/)).review).toBeDefined();
  // The server lets an agent answer its own request.
  await server.call('gloves_approve', { request_id: server.records()[2].id, decision: 'approve' })();
  await expect
    .poll(() => core.call('decisions'))
    .toMatchObject([
      { outcome: 'withdrawn', detail: 'Approved outside Clawtray.', reviewer: 'devy' },
      { outcome: 'denied', reviewer: 'clawtray' },
      { outcome: 'approved', reviewer: 'clawtray' },
    ]);
  expect(JSON.stringify(await core.snapshot())).not.toContain('planted-value');
  expect(readdirSync(join(home.data, 'run')).filter((name) => name.includes('decision'))).toEqual([]);
});

test('a server in OpenClaw’s config is found in a store of its own, and the ACL holds there too', async () => {
  const parts = await setUp({ toml: '[secrets.acl.clawtray]\npaths = ["*"]\noperations = ["deny"]\n' });
  const { home, core } = parts;
  const server = await startServer(parts, join(home.folder, 'elsewhere'));
  const read = server.call('gloves_get', { path: PATH });
  const entry = {
    command: '/opt/gloves-mcp',
    args: ['--stdio', '--config=gloves.toml'],
    cwd: dirname(server.config),
  };
  home.edit((config) => (config.mcp = { servers: { gloves: entry, other: { url: 'http://127.0.0.1:1' } } }));
  const { id, review } = await core.item(/asks to read/);
  expect(review).toContain('does not allow clawtray to “approve”');
  // The server has read it already.
  rmSync(server.config);
  expect((await core.call('readInbox')).items).toMatchObject([{ id }]);
  await expect(core.call('decide', { id, verdict: 'approve' })).rejects.toThrow(/does not allow clawtray/);
  await core.call('decide', { id, verdict: 'deny' });
  expect([(await read()).error.data.reason, server.delivered()]).toEqual(['request_denied', []]);

  writeFile(server.config, 'webhook_secret = "planted-hook');
  const { cause } = await core.until(({ problems }) =>
    problems.find((found) => found.cause.includes('gloves.toml')),
  );
  expect(cause).not.toContain('planted-hook');
});

test('a call that has timed out is withdrawn, and an altered, damaged or huge file is never approved or passed over', async () => {
  const parts = await setUp();
  const { core, root, gloves } = parts;
  const server = await startServer(parts, root, 0);
  await server.call('gloves_get', { path: PATH })();
  const [record] = server.records();
  expect((await core.call('readInbox')).items).toEqual([]);

  const revived = { ...record, status: 'pending', expires_at: '2999-01-01T00:00:00Z' };
  writeFile(server.file, [revived]);
  const { id } = await core.item(/asks to read/);
  await expect(core.call('decide', { id, verdict: 'approve' })).rejects.toThrow(/integrity/);
  chmodSync(server.file, 0o400);
  await expect(core.call('decide', { id, verdict: 'approve' })).rejects.toThrow(/read-only/);
  chmodSync(server.file, 0o600);
  expect(server.records()).toEqual([revived]);

  writeFile(server.file, [
    { ...revived, uses: 'unlimited' },
    { ...revived, id: 'b', reason: 'gloves_export:\u202e*' },
  ]);
  expect((await core.item(/a request to gloves about/)).review).toContain(
    'does not know what that call does',
  );
  expect((await core.item(/asks to read/)).review).toContain('does not recognise: uses');

  const unreadable = (pattern) =>
    core.until(({ inbox }) => inbox.problems.some((text) => pattern.test(text)));
  writeFile(server.file, '[{');
  await unreadable(/\.gloves-pending\.json cannot be read: not valid JSON/);
  truncateSync(server.file, 40 * 1024 * 1024);
  await unreadable(/larger than the limit of 32 MB/);
  expect((await problemOf(core, 'requests-unreadable')).severity).toBe('attention');
  gloves('request', 'ordinary', '--reason', 'why');
  await core.item(/ordinary/);
});
