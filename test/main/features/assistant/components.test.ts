import { expect, onTestFinished, test } from 'vitest';
import { createRedactor } from '../../../../common/redact.ts';
import { watchComponents } from '../../../../main/features/assistant/components.ts';
import { openLists } from '../../../../main/openclaw/api/lists.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const model = (available, ...tags) => ({
  id: 'm',
  provider: 'p',
  tags,
  available,
  unavailableReason: available === false ? 'missing-auth' : undefined,
});

async function read(methods) {
  const link = fakeLink(methods);
  const lists = openLists(link);
  const { state, readers } = watchComponents({ redactor: createRedactor(), lists, gateway: { link } });
  onTestFinished(() => [...readers, ...Object.values(lists)].forEach(({ stop }) => stop()));
  await Promise.all(readers.map(({ refresh }) => refresh()));
  const { state: outcome, message } = readers[0].reading.get();
  return { ...state.get(), problem: outcome === 'failed' ? message : null };
}

// The lists are shaped as OpenClaw 2026.9.6 gives them.
test.each([
  ['nothing at all', [], true],
  ['a default with its key', [model(true, 'default')], false],
  ['a key, and no model chosen', [model(true)], true],
  ['a key for another provider than the default’s', [model(true), model(false, 'default')], true],
  ['a key for the fallback alone', [model(false, 'default'), model(true, 'fallback#1')], false],
])('whether a model is lacking, with %s', async (_name, models, lacksModel) =>
  expect(await read({ 'models.list': () => ({ models }), 'openclaw.setup.verify': null })).toMatchObject({
    lacksModel,
    problem: null,
  }),
);

test.each([
  ['tags none as used, and cannot verify one', { 'models.list': () => ({ models: [model(true)] }) }],
  [
    'has one that cannot be read',
    { 'models.list': () => ({ models: [{ ref: 'p/m' }] }), 'openclaw.setup.verify': null },
  ],
  ['does not list them', {}],
])('a model is not taken for lacking on a gateway that %s', async (_name, methods) =>
  expect(await read(methods)).toMatchObject({ lacksModel: false, problem: null }),
);

test('a gateway that insists on an agent is asked about its default one', async () => {
  const methods = {
    'agents.list': () => ({ defaultId: 'work', selectionRequired: true }),
    'models.list': ({ agentId }) =>
      agentId === 'work' ? { models: [model(true, 'default')] } : Promise.reject(new Error('Pass agentId')),
  };
  expect(await read(methods)).toMatchObject({ model: 'p/m', problem: null });
});

test('a plugin that does not load is named, though its row cannot be read', async () =>
  expect(
    await read({
      health: () => ({
        plugins: {
          errors: [{ name: 'voice', error: 'No module' }, { kind: 'note' }],
          unavailable: { name: 'mail', diagnostic: {} },
        },
      }),
    }),
  ).toMatchObject({
    brokenPlugins: [{ id: 'voice' }, { id: 'mail' }],
  }));
