// The window's entry point. It draws again at each snapshot and each route.
import { render } from 'preact';
import { useCatalogue } from '../common/i18n.ts';
import type { Page, Route } from '../common/pages.ts';
import type { Snapshot } from '../main/app.ts';
import { App } from './app.tsx';
import { bridge, call } from './bridge.ts';
import { needsSetup } from './pages/setup/need.ts';
import { guardClicks } from './parts/click-guard.ts';
import { loadDrafts } from './parts/drafts.ts';
import { keepFocus } from './parts/keep-focus.ts';

let snapshot: Snapshot | undefined;
let route: Route | null = JSON.parse(decodeURIComponent(location.hash.slice(1)) || 'null');

function firstPage(state: Snapshot): Page {
  const isWaiting = state.inbox.items.length > 0;
  // Halfway through Setup, the request that waits is the person's own.
  if (needsSetup(state) && (state.guide.begun || !isWaiting)) return 'setup';
  return isWaiting ? 'inbox' : 'status';
}

function draw(): void {
  if (!snapshot) return;
  route ??= { page: firstPage(snapshot) };
  render(<App state={snapshot} route={route} go={go} />, document.body);
}

function go(next: Route): void {
  route = next;
  // An effect may call this while the page is being drawn.
  queueMicrotask(draw);
}

function show(latest: Snapshot): void {
  snapshot = latest;
  draw();
}

bridge.onRoute(go);
guardClicks();
keepFocus();
const [{ about }] = await Promise.all([call('snapshot', {}), loadDrafts()]);
const { language } = about;
if (language === 'zh-CN') useCatalogue((await import('../resources/locales/zh-CN.json')).default);
document.documentElement.lang = language;
bridge.onSnapshot(show);
show(await call('snapshot', {}));
