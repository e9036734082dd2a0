import { expect, test } from 'vitest';
import { askEndpoint } from '../../../../main/features/models/endpoint.ts';

const [URL, API] = ['http://127.0.0.1:8080/v1', 'openai-completions'];
const config = {
  models: { providers: { local: { baseUrl: `${URL}/`, api: API, models: [{ id: 'old' }] } } },
};

/** An undefined answer takes the one that is offered. */
async function ask(...answers) {
  const refusals = [];
  async function show({ initialValue }, refusal) {
    if (refusal) refusals.push(refusal);
    return answers.shift() ?? initialValue;
  }
  return {
    ...(await askEndpoint({ signal: new AbortController().signal, show }, config, ['openai'])),
    refusals,
  };
}

test('a server that the config has gets one more model, and keeps the rest', async () =>
  expect(await ask(URL, '', undefined, 'new', undefined)).toMatchObject({
    provider: 'local',
    edits: [
      [
        ['models', 'providers', 'local', 'models'],
        [{ id: 'old' }, { id: 'new' }],
      ],
    ],
    refusals: [],
  }));

test('what cannot be right is asked again, and no provider is taken over', async () => {
  const urls = ['localhost:8080', 'http://me:planted@example.org', URL];
  const names = ['Local', 'openai', '…', 'My Box'];
  const { provider, key, edits, refusals } = await ask(...urls, 'a b', 'planted', API, '', 'm', ...names);
  expect([provider, key, refusals.length]).toEqual(['my-box', 'planted', 7]);
  expect(JSON.stringify(edits)).not.toContain('planted');
});

test('a cancel ends a question that is waiting', async () => {
  const cancel = new AbortController();
  const asking = askEndpoint({ signal: cancel.signal, show: () => new Promise(() => {}) }, {}, []);
  cancel.abort(new Error('Cancelled'));
  await expect(asking).rejects.toThrow('Cancelled');
});
