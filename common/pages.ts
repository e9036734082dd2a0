// The pages of the window.
export const PAGES = [
  'inbox',
  'status',
  'access',
  'config',
  'channels',
  'secrets',
  'settings',
  'setup',
] as const;
export type Page = (typeof PAGES)[number];

export interface Route {
  page: Page;
  /** The id of the element to go to. */
  focus?: string;
}
