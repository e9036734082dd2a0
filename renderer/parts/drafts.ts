// What has been typed and not yet sent. It outlasts its page, its dialog and the window, in memory only.
import { bridge } from '../bridge.ts';

const MOST = 50;

let drafts = new Map<string, unknown>();

export async function loadDrafts(): Promise<void> {
  drafts = new Map(await bridge.drafts());
}

export const draftOf = <T>(key: string): T | undefined => drafts.get(key) as T | undefined;

/** Never a secret. Without a value, the draft is forgotten. */
export function keepDraft(key: string, value?: unknown): void {
  drafts.delete(key);
  if (value !== undefined) drafts.set(key, value);
  void bridge.drafts([...drafts].slice(-MOST));
}
