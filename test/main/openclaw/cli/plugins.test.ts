import { expect, test, vi } from 'vitest';
import { updatePlugin } from '../../../../main/openclaw/cli/plugins.ts';

const DONE = { code: 0, stdout: '', stderr: '' };
const OFFLINE_ONLY = `Cannot admit plugins.update: This operation requires exclusive offline state ownership.${'\nA hint.'.repeat(9)}`;

function answering(...answers) {
  const run = vi.fn(async () => answers.shift());
  return { run, asked: () => run.mock.calls.map(([args]) => args.join(' ')) };
}

test.each(['stdout', 'stderr'])(
  'an update that is refused beside a gateway, on %s, is installed through it and switches nothing on',
  async (stream) => {
    const openclaw = answering({ ...DONE, code: 1, [stream]: OFFLINE_ONLY }, DONE);
    await updatePlugin(openclaw, '@a/chat@1.2.3');
    expect(openclaw.asked()).toEqual([
      'plugins update @a/chat@1.2.3 --accept-capabilities',
      'plugins install npm:@a/chat@1.2.3 --force --accept-capabilities --no-enable',
    ]);
  },
);

test('any other refusal is not forced', async () => {
  const openclaw = answering({ ...DONE, code: 1, stderr: 'Integrity drift' });
  await expect(updatePlugin(openclaw, 'chat@1.2.3')).rejects.toThrow('Integrity drift');
  expect(openclaw.asked()).toHaveLength(1);
});

test('where the installation fails too, its cause is given', async () => {
  const openclaw = answering(
    { ...DONE, code: 1, stderr: OFFLINE_ONLY },
    { ...DONE, code: 1, stderr: 'Blocked' },
  );
  await expect(updatePlugin(openclaw, 'chat@1.2.3')).rejects.toThrow(/^Blocked$/);
});
