// Short forms for what most features' commands declare.
import type { z } from 'zod';
import { noArgs, pathsInWords, type Announcement, type CommandSpec } from '../base/commands.ts';

/** A command for the window, the menu and notifications alone. It takes no arguments unless it names them. */
export const desktopCommand = <Result, Schema extends z.ZodType = typeof noArgs>(
  spec: { args?: Schema } & Omit<CommandSpec<Schema, Result>, 'args' | 'callers'>,
): CommandSpec<Schema, Result> => ({ args: noArgs as z.ZodType as Schema, ...spec, callers: 'desktop' });

export const announcePaths = (title: string, paths: string[]): Announcement => ({
  title,
  body: pathsInWords(paths),
});
