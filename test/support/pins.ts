// The versions that tests run with, whatever a registry calls its latest.
import pins from '../../scripts/pins/openclaw/package.json' with { type: 'json' };

export const PINNED = { npm: '11.19.1', openclaw: pins.dependencies.openclaw };
