// From a request to its notification, and from the click to the gateway, with the tray running.
import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { sleep } from '../../common/tasks.ts';
import { observeSocket, openclaw } from '../support/clawtray.ts';
import { connectOperator, newDevice } from '../support/clients.ts';
import { arrival, now, percentile, report, reportP95, samples } from './measure.ts';

export async function requests(home, notes, telegram) {
  const tray = observeSocket(home);
  await tray.until(
    ({ inbox, services }) => !inbox.problems.length && services.every(({ state }) => state === 'running'),
  );
  const events = new EventEmitter();
  const operator = await connectOperator(home, {
    caps: ['approvals', 'exec-approvals'],
    onEvent: ({ event, payload }) => events.emit(event, now(), payload),
  });
  const knock = (name) =>
    newDevice(home, name)
      .connect()
      .catch(() => {});
  const answer = (note, key) => (notes.press(note, key), sleep(300));

  const devices = await samples(60, async (n) => {
    const [[requestedAt], { note, at }] = await Promise.all([
      once(events, 'device.pair.requested'),
      arrival(notes, /wants to pair/),
      knock(`Device ${n}`),
    ]);
    await sleep(200);
    const clickedAt = now();
    const [[resolvedAt]] = await Promise.all([once(events, 'device.pair.resolved'), answer(note, 'approve')]);
    return { notice: at - requestedAt, click: resolvedAt - clickedAt };
  });
  reportP95(
    'Gateway event to notification',
    devices.map(({ notice }) => notice),
    50,
  );

  // The gateway does not tell a client of its own request.
  const agent = await connectOperator(home);
  const measure = async (label, event, pattern, params) => {
    const times = await samples(60, async (n) => {
      const [[requestedAt], { note, at }] = await Promise.all([
        once(events, `${event}ed`),
        arrival(notes, pattern),
        agent.request(event, params(n)),
      ]);
      await answer(note, 'deny');
      return at - requestedAt;
    });
    reportP95(label, times, 50);
  };
  await measure('Command event to notification', 'exec.approval.request', /wants to run/, (n) => ({
    command: `git log -n ${n} && rm -rf build`,
    twoPhase: true,
  }));
  await measure('Question event to notification', 'question.request', /has a question/, (n) => ({
    questions: [
      {
        questionId: 'q',
        header: 'Pick',
        question: `Question ${n}?`,
        options: [{ label: 'A' }, { label: 'B' }],
      },
    ],
  }));

  const byCli = await samples(5, async (n) => {
    const [[, { requestId }]] = await Promise.all([
      once(events, 'device.pair.requested'),
      knock(`By CLI ${n}`),
    ]);
    const began = now();
    const [[resolvedAt]] = await Promise.all([
      once(events, 'device.pair.resolved'),
      openclaw(home, ['devices', 'approve', requestId]),
    ]);
    return resolvedAt - began;
  });
  const [click, cli] = [
    percentile(
      devices.map((sample) => sample.click),
      0.95,
    ),
    percentile(byCli, 0.5),
  ];
  report(
    'Click to the gateway’s confirmation, p95 of 60',
    `${click.toFixed(0)} ms; \`openclaw devices approve\` ${cli.toFixed(0)} ms; ${(cli / click).toFixed(0)}× faster`,
    click <= 100 && cli / click >= 30,
  );

  const gloves = await samples(40, async (n) => {
    const shown = arrival(notes, /asks for the secret/);
    execFileSync(home.env.GLOVES_BIN, ['request', `s${n}`, '--reason', 'bench'], {
      env: home.env,
      cwd: home.stateDir,
    });
    const { note, at } = await shown;
    const storedAt = statSync(join(home.stateDir, 'secrets', 'pending.json')).mtimeMs;
    await answer(note, 'deny');
    // gloves locks nothing, so the next request would write over a decision that is still being made.
    await tray.until(({ inbox }) => !inbox.items.length);
    return at - storedAt;
  });
  reportP95('gloves request to notification', gloves, 200);

  const senders = await samples(30, async (n) => {
    await sleep(500);
    telegram.message(1000 + n, `Sender ${n}`);
    const { note, at } = await arrival(notes, /wants to message/);
    const [{ createdAt }] = (await operator.request('channels.pairing.list', {})).requests;
    await answer(note, 'deny');
    return at - Date.parse(createdAt);
  });
  reportP95('DM request stored to notification', senders, 150);
  operator.stop();
  agent.stop();
}
