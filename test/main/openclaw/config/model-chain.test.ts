import { expect, test } from 'vitest';
import { afterEdits } from '../../../../main/openclaw/config/edit.ts';
import {
  chainOf,
  inheritingPrimary,
  settingFallbacks,
  settingPrimary,
  unpinned,
} from '../../../../main/openclaw/config/model-chain.ts';

const defaults = { model: { primary: 'a/usual', fallbacks: ['b/spare'] } };
const withOwn = (model) => ({ agents: { defaults, entries: { Work: model ? { model } : {} } } });
const own = (model, edit) => afterEdits(withOwn(model), edit(withOwn(model))).agents.entries.Work.model;

test.each([
  [undefined, { primary: 'c/new', fallbacks: ['b/spare'] }],
  ['a/own', 'c/new'],
  [{ primary: 'a/own' }, { primary: 'c/new' }],
  [{ fallbacks: [] }, { primary: 'c/new', fallbacks: [] }],
  [{ fallbacks: ['d/x'] }, { primary: 'c/new', fallbacks: ['d/x'] }],
])('a new model for an agent with %j leaves its fallbacks as they are', (model, expected) =>
  expect(own(model, (config) => settingPrimary(config, 'work', 'c/new'))).toEqual(expected),
);

test.each([
  [undefined, { fallbacks: ['d/x'] }],
  ['a/own', { primary: 'a/own', fallbacks: ['d/x'] }],
])('new fallbacks for an agent with %j leave its model as it is', (model, expected) =>
  expect(own(model, (config) => settingFallbacks(config, 'work', ['d/x']))).toEqual(expected),
);

test.each([
  [{ primary: 'a/own', fallbacks: ['b/spare'] }, undefined],
  ['a/own', { fallbacks: [] }],
])('an agent with %j that follows the default again gains no fallback', (model, expected) =>
  expect(own(model, (config) => inheritingPrimary(config, 'work'))).toEqual(expected),
);

test('an agent is found in the older list, and the only one of a config without a roster has the defaults', () => {
  const listed = { agents: { defaults, list: [{ id: 'a' }, { id: 'b', model: 'a/own' }] } };
  expect(settingPrimary(listed, 'b', 'c/new')).toEqual([[['agents', 'list', '1', 'model'], 'c/new']]);
  expect(chainOf(listed, 'b').fallbacks).toEqual([]);
  expect(settingPrimary({}, 'main', 'c/new')).toEqual([[['agents', 'defaults', 'model'], 'c/new']]);
});

test.each([
  ['acme/big@acme:setup-1', 'acme/big'],
  ['acme/big@acme:me@example.org', 'acme/big'],
  ['vertex/claude@20250101', 'vertex/claude@20250101'],
  ['cf/@cf/meta/llama', 'cf/@cf/meta/llama'],
])('%s is the model %s', (ref, model) => expect(unpinned(ref)).toBe(model));
