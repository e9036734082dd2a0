// Makes a test of a row of the fault table in docs/reference/faults.md.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { waitFor } from './wait.ts';

const page = readFileSync(new URL('../../docs/reference/faults.md', import.meta.url), 'utf8');

export const FAULTS = [...page.split('\n## ')[1].matchAll(/^\| (.+?) +\| “(.+?)”.*?\|(.*)\|$/gm)].map(
  ([, name, says, offers]) => ({
    name,
    says,
    offers: offers.split(',').flatMap((label) => label.trim() || []),
  }),
);

/** Waits for the row's problem and its one notification. Returns both, and the way to wait until they have cleared. */
export async function expectFault(name, tray, notes) {
  const { says, offers } = FAULTS.find((row) => row.name === name);
  const isIt = ({ title, cause, body }) => `${title}\n${cause ?? body}`.includes(says);
  const isFault = (problem) => isIt(problem) && problem.severity !== 'advice';
  const note = await waitFor(() => notes.open().find(isIt)).catch(() => tray.until(() => false, 0));
  const { ok, problems } = await tray.snapshot();
  // A crash may be over by now.
  const problem = problems.find(isFault);
  expect(ok).toBe(false);
  expect(note.labels.filter((label) => label !== 'Open')).toEqual(offers);
  return {
    ...problem,
    press: (label) => notes.press(note, note.keys[note.labels.indexOf(label)]),
    async cleared() {
      await tray.until((now) => !now.problems.some(isFault));
      await expect.poll(() => notes.open().filter(isIt)).toEqual([]);
      expect(notes.all.slice(note.id - 1).filter(isIt)).toHaveLength(1);
    },
  };
}
