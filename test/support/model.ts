// A loopback stand-in for a model provider that speaks Anthropic's Messages API, and enough of OpenAI's chat
// completions for a text.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { json } from 'node:stream/consumers';

/** `answer(request, key)` gives `{text}`, `{tool, input}`, `{stop}`, `{text, pauseMs}`, `{refuse: [status, type, message]}` or `{hang: true}`. */
export async function startModel(answer) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = await json(request).catch(() => ({}));
    if (request.method !== 'POST') return void response.writeHead(404).end();
    const key = request.headers['x-api-key'] ?? request.headers.authorization?.replace('Bearer ', '');
    requests.push({ ...body, key });
    const {
      text = 'OK',
      tool,
      input,
      stop = tool ? 'tool_use' : 'end_turn',
      refuse,
      hang,
      pauseMs = 0,
    } = answer(body, key) ?? {};
    if (hang) return;
    if (refuse) {
      const [status, type, message] = refuse;
      response.writeHead(status, { 'content-type': 'application/json' });
      return void response.end(JSON.stringify({ type: 'error', error: { type, message } }));
    }
    const send = (type, fields) =>
      response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...fields })}\n\n`);
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    if (request.url.endsWith('/chat/completions')) {
      const choices = [{ index: 0, delta: { role: 'assistant', content: text }, finish_reason: 'stop' }];
      return void response.end(`data: ${JSON.stringify({ id: 'c', choices })}\n\ndata: [DONE]\n\n`);
    }
    send('message_start', {
      message: {
        id: `msg_${requests.length}`,
        type: 'message',
        role: 'assistant',
        model: body.model,
        content: [],
        usage: { input_tokens: 1000, output_tokens: 0 },
      },
    });
    send('content_block_start', {
      index: 0,
      content_block: tool
        ? { type: 'tool_use', id: `toolu_${requests.length}`, name: tool, input: {} }
        : { type: 'text', text: '' },
    });
    send('content_block_delta', {
      index: 0,
      delta: tool
        ? { type: 'input_json_delta', partial_json: JSON.stringify(input) }
        : { type: 'text_delta', text },
    });
    if (pauseMs) await sleep(pauseMs);
    send('content_block_stop', { index: 0 });
    send('message_delta', { delta: { stop_reason: stop }, usage: { output_tokens: 1000 } });
    send('message_stop');
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const url = `http://127.0.0.1:${port}`;
  return {
    url,
    requests,
    close: () => server.close().closeAllConnections(),
    reopen: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    configure(config, apiKey = 'planted-model-key') {
      const model = {
        id: 'test',
        name: 'Test',
        contextWindow: 200_000,
        maxTokens: 4000,
        cost: { input: 100, output: 400, cacheRead: 0, cacheWrite: 0 },
      };
      config.models.providers = {
        standin: {
          baseUrl: url,
          api: 'anthropic-messages',
          apiKey,
          models: [model],
        },
      };
      config.agents = { defaults: { model: { primary: 'standin/test' }, heartbeat: { every: '0m' } } };
    },
  };
}
