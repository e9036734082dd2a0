// The window's entry point. It draws again at each snapshot and each route.
import { render } from 'preact';
import { useCatalogue } from '../common/i18n.ts';
import type { Route } from '../common/pages.ts';
import type { Snapshot } from '../main/app.ts';
import { App } from './app.tsx';
import { bridge, call } from './bridge.ts';

let snapshot: Snapshot | undefined;
let route: Route | null = JSON.parse(decodeURIComponent(location.hash.slice(1)) || 'null');

function draw(): void {
  if (!snapshot) return;
  route ??= { page: snapshot.settings.setupSeen || snapshot.inbox.items.length ? 'inbox' : 'setup' };
  render(<App state={snapshot} route={route} go={go} />, document.body);
}

function go(next: Route): void {
  route = next;
  draw();
}

function show(latest: Snapshot): void {
  snapshot = latest;
  draw();
}

bridge.onRoute(go);
const { language } = (await call('snapshot', {})).about;
if (language === 'zh-CN') useCatalogue((await import('../resources/locales/zh-CN.json')).default);
document.documentElement.lang = language;
bridge.onSnapshot(show);
show(await call('snapshot', {}));
