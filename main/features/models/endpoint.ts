// Asks for an endpoint of the person's own. OpenClaw's wizard for that fails wherever there are several agents.
import { randomUUID } from 'node:crypto';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { keyIn } from '../../../common/pasted-key.ts';
import { entriesOf, get, idOfItem, type Json } from '../../base/json.ts';
import type { WizardStep } from '../../openclaw/api/wizards.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import type { Dialogue } from './attempt.ts';

export interface Endpoint {
  provider: string;
  model: string;
  key: string | undefined;
  /** They hold no key. */
  edits: Edit[];
}

/** OpenClaw calls no provider that has no key, and takes this one for none. */
const NO_KEY = 'custom-local';
/** What OpenClaw's wizard assumes of a model. */
const LIMITS = { contextWindow: 128_000, maxTokens: 4096 };

export const endpointIdOf = (typed: string): string =>
  typed
    .toLowerCase()
    .replace(/[^a-z0-9-]+/g, '-')
    .replace(/^-+|-+$/g, '');

const bare = (url: Json | undefined): string => String(url).replace(/\/+$/, '');

/** `read` throws the reason for asking again. */
async function ask<T>(
  dialogue: Dialogue,
  fields: Partial<WizardStep>,
  read: (answer: string) => T,
): Promise<T> {
  const { signal } = dialogue;
  const step = { id: randomUUID(), type: 'text', sensitive: false, options: [], isOwn: true, ...fields };
  const cancelled = new Promise((resolve) => signal.addEventListener('abort', resolve));
  for (let refusal: string | undefined; ;) {
    signal.throwIfAborted();
    const answer = await Promise.race([dialogue.show(step, refusal), cancelled]);
    signal.throwIfAborted();
    try {
      return read(String(answer));
    } catch (error) {
      refusal = messageOf(error);
    }
  }
}

function readUrl(typed: string): string {
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || /\s/.test(typed))
    throw new Error(t('Enter an address such as http://127.0.0.1:8080/v1.'));
  if (url.username || url.password)
    throw new Error(t('Leave the login out of the address. You enter the key in the next step.'));
  return bare(typed);
}

function filled(text: string): string {
  if (!text) throw new Error(t('This cannot be empty.'));
  return text;
}

/** `builtIn` are the providers that OpenClaw has, whose names an endpoint would take over. */
export async function askEndpoint(dialogue: Dialogue, config: Json, builtIn: string[]): Promise<Endpoint> {
  const baseUrl = await ask(dialogue, { message: t('API Base URL') }, readUrl);
  const key = await ask(
    dialogue,
    { message: t('API Key (leave it empty if the server needs none)'), sensitive: true },
    (typed) => (typed ? keyIn(typed, 'text') : undefined),
  );
  const options = [
    { value: 'openai-completions', label: t('OpenAI-compatible'), hint: 'llama.cpp, vLLM, LiteLLM' },
    { value: 'openai-responses', label: t('OpenAI Responses-compatible') },
    { value: 'anthropic-messages', label: t('Anthropic-compatible') },
  ];
  const choice = {
    type: 'select',
    message: t('Endpoint compatibility'),
    options,
    initialValue: options[0]!.value,
  };
  const api = await ask(dialogue, choice, String);
  const model = await ask(dialogue, { message: t('Model ID') }, filled);

  const blocks = entriesOf(get(config, 'models.providers'));
  const isSame = (block: Json): boolean =>
    bare(get(block, 'baseUrl')) === baseUrl && get(block, 'api') === api;
  const blockOf = (id: string): [string, Json] | undefined =>
    blocks.find(([name]) => endpointIdOf(name) === id);
  const [same] = (!key && blocks.find(([, block]) => isSame(block))) || [];
  const initialValue = same ?? endpointIdOf(`custom-${new URL(baseUrl).host}`);
  const id = await ask(dialogue, { message: t('Endpoint ID'), initialValue }, (typed) => {
    const name = filled(endpointIdOf(typed));
    const [, block] = blockOf(name) ?? [];
    // A key given for one agent must not replace the one that the others use.
    if (block ? key || !isSame(block) : builtIn.includes(name))
      throw new Error(t('A provider named {name} already exists. Choose another name.', { name }));
    return name;
  });

  const [provider = id, block] = blockOf(id) ?? [];
  const path = ['models', 'providers', provider];
  const entry = { id: model, name: model, ...LIMITS };
  const models = [get(block, 'models') ?? []].flat();
  const edits: Edit[] = block
    ? [[[...path, 'models'], models.some((one) => idOfItem(one) === model) ? models : [...models, entry]]]
    : [[path, { baseUrl, api, apiKey: NO_KEY, models: [entry] }]];
  return { provider, model, key, edits };
}
