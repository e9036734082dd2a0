// The tray's pictures.
import { join } from 'node:path';
import { Tray, nativeImage, type NativeImage } from 'electron';
import type { Mood } from '../present/shown.ts';

/** macOS tints an image whose name ends in Template to suit the menu bar. */
export const iconOf = (mood: Mood): NativeImage =>
  nativeImage.createFromPath(
    join(__dirname, 'icons', `${mood}${process.platform === 'darwin' ? 'Template' : ''}.png`),
  );

export const newTray = (mood: Mood): Tray => new Tray(iconOf(mood));
