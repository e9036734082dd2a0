import { expect, onTestFinished, test } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { createRedactor } from '../../../../common/redact.ts';
import { watchEquipment } from '../../../../main/features/assistant/equipment.ts';

const model = (available, ...tags) => ({
  id: 'm',
  provider: 'p',
  tags,
  available,
  unavailableReason: available === false ? 'missing-auth' : undefined,
});

async function read(methods) {
  const link = {
    state: observable({ phase: 'connected', session: 1 }),
    has: (method) => method in methods,
    request: async (method, params) => methods[method](params),
    onEvent: () => () => {},
  };
  const { state, readers } = watchEquipment({ redactor: createRedactor() }, link);
  onTestFinished(() => readers.forEach(({ stop }) => stop()));
  await readers[0].refresh();
  return { ...state.get(), ...readers[0].state.get() };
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
  ['2026.5', {}],
  ['2026.7', { available: true }],
  ['2026.7, with a key in the keychain', { available: false }],
])('a model is not taken for lacking on %s, which does not say which is used', async (_name, fields) => {
  const models = [{ id: 'm', provider: 'p', ...fields }];
  expect(await read({ 'models.list': () => ({ models }) })).toMatchObject({
    lacksModel: false,
    problem: null,
  });
});

test('a gateway that insists on an agent is asked about its default one', async () => {
  const methods = {
    'agents.list': () => ({ defaultId: 'work', selectionRequired: true }),
    'models.list': ({ agentId }) =>
      agentId === 'work' ? { models: [model(true, 'default')] } : Promise.reject(new Error('Pass agentId')),
  };
  expect(await read(methods)).toMatchObject({ model: 'p/m', problem: null });
});
