// Work that the window waits for, with its failure as state.
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../common/errors.ts';

export interface Task {
  busy: boolean;
  error: string;
  start(work: () => unknown): Promise<void>;
}

export function useTask(): Task {
  const [state, set] = useState({ busy: false, error: '' });
  async function start(work: () => unknown): Promise<void> {
    if (state.busy) return;
    set({ busy: true, error: '' });
    try {
      await work();
      set({ busy: false, error: '' });
    } catch (error) {
      set({ busy: false, error: messageOf(error) });
    }
  }
  return { ...state, start };
}

/** The result of `load`, fetched again when `inputs` change. */
export function useLoaded<T>(load: () => Promise<T>, inputs: unknown[]): { value?: T; error?: string } {
  const [result, setResult] = useState<{ value?: T; error?: string }>({});
  useEffect(() => {
    let current = true;
    load().then(
      (value) => current && setResult({ value }),
      (error) => current && setResult({ error: messageOf(error) }),
    );
    return () => void (current = false);
  }, inputs);
  return result;
}
