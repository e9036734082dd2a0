import type { VNode } from 'preact';

const PATHS = {
  claw: 'M9 18.2C4.5 16.2 2.8 12.2 4 8.2 5.2 4.1 9 1.5 13.5 1.7 10.8 4 9.6 6.9 10.2 9.3 10.6 11 12.4 11.9 14 11.2 16 10.3 16.7 7.3 16.2 3.9 19.5 6 21.1 9.4 20.3 12.7 19.7 15.2 17.8 17.2 15 18.2ZM8.7 19.7h6.6l.7 3H8z',
  inbox: 'M3 13l3-8h12l3 8v6H3zM3 13h5l1.5 3h5l1.5-3h5',
  status: 'M3 12h4l3-7 4 14 3-7h4',
  access:
    'M12 3l8 3v6c0 4.5-3.2 7.8-8 9-4.8-1.2-8-4.5-8-9V6zM12 11.5a2 2 0 1 0 0-4 2 2 0 0 0 0 4zM8.5 16c.7-1.4 1.9-2 3.5-2s2.8.6 3.5 2',
  config: 'M6 3h8l5 5v13H6zM14 3v5h5M9.5 13h6M9.5 17h6',
  channels: 'M4 5h16v11H11l-5 4v-4H4z',
  secrets: 'M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4M12 15v2',
  settings: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 4.5v5M9 14.5v5',
  setup: 'M4 6l2 2 3-4M4 16l2 2 3-4M13 7h7M13 17h7',
  dm: 'M12 12a4 4 0 1 0 0-8 4 4 0 0 0 0 8zM4.5 20.5c1-3.5 4-5 7.5-5s6.5 1.5 7.5 5',
  device: 'M7 3h10v18H7zM11 17.5h2',
  node: 'M3 5h18v11H3zM8 20h8M12 16v4',
  exec: 'M5 7l5 5-5 5M13 17h6',
  plugin: 'M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4',
  secret: 'M8 19a4 4 0 1 0 0-8 4 4 0 0 0 0 8zM11 12l9-8M16.5 7.5l3 3',
  question: 'M8.5 8.5a3.5 3.5 0 1 1 5.3 3c-1.2.8-1.8 1.5-1.8 3M12 19v.1',
  tick: 'M6 12.5l4 4 8-9',
  info: 'M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18zM12 11v5.5M12 7.7v.1',
  alert: 'M12 3.5l9.5 16.5h-19zM12 10v4.5M12 17.2v.1',
  stop: 'M8.3 3h7.4L21 8.3v7.4L15.7 21H8.3L3 15.7V8.3zM9 9l6 6M15 9l-6 6',
  done: 'M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18zM8 12.5l3 3 5-6',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
