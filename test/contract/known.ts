// Differences from the pinned release that Clawtray has an answer to. Any other fails the check.
import { compareReleases } from '../../main/openclaw/release.ts';
import { DECLARED } from '../support/declared.ts';
import { PINNED } from '../support/pins.ts';

const IN_EARLIER = [
  [/web\.login\./, 'Of QR logins by the gateway, only WhatsApp’s works.'],
  [/^method models\.authSetApiKey$|providers\[\]\.profiles/, 'A key goes through OpenClaw’s wizard.'],
  [
    /^method models\.authLogin$|loginOptions$/,
    'Signing in goes through the wizard that also chooses a model.',
  ],
  [/^method plugins\.reload$/, 'Retry says to restart the gateway.'],
  [/^event plugins\.changed$/, 'Plugins are read again on a timer.'],
  [/channelIds$/, 'Of a gateway elsewhere, only the plugins that do not fit are listed.'],
  [/sessions\.changed session\.permissionMode$/, 'The event has it beside the session.'],
  [/verify modelTarget$/, 'A model is tried by a probe of its provider.'],
  [/session\.message message\.provenance$/, 'It is read from the transcript.'],
  [/(session\.model(Provider)?|processMemory|activationRejection)$/, 'It only informs.'],
];

const IN_LATER = [[/^method tasks\./, 'Stop everything uses the processes of each conversation.']];

const OPTIONAL = DECLARED.methods.flatMap(({ name, optional = [] }) =>
  optional.flatMap((param) => [`parameter ${name} ${param}`, `name ${param}`]),
);

export function copingWith(fact, version) {
  if (OPTIONAL.includes(fact)) return 'The call is made again without it.';
  const known = compareReleases(version, PINNED.openclaw) < 0 ? IN_EARLIER : IN_LATER;
  return known.find(([pattern]) => pattern.test(fact))?.[1];
}
