import { expect, test } from 'vitest';
import { refuseIfPassing } from '../../../../main/features/setup/lasting-place.ts';

const APP = 'Clawtray.app/Contents/MacOS/Clawtray';

test('a path that macOS will take away is not written down', () => {
  expect(() => refuseIfPassing(`/private/var/folders/x/T/AppTranslocation/1A/d/${APP}`)).toThrow(
    /Applications/,
  );
  for (const folder of ['/Applications', '/Volumes/Second disk'])
    expect(() => refuseIfPassing(`${folder}/${APP}`)).not.toThrow();
});
