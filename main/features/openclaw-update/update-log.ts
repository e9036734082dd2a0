// What the last migration said, for whoever wants more than its last words.
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { writeAtomic } from '../../base/files.ts';
import type { UpgradeDeps } from './parts.ts';

export function keepOutput({ profileHome, redactor }: UpgradeDeps, output: string): void {
  try {
    writeAtomic(join(profileHome, 'logs', 'update.log'), redactor.redact(stripVTControlCharacters(output)));
  } catch {
    // A full disk must not hide how the migration itself ended.
  }
}
