// Refusals that any `openclaw` command may give.

/** From some release on, many commands that write OpenClaw's state refuse to run beside a gateway. */
export const needsStoppedGateway = (output: string): boolean =>
  /exclusive offline state ownership|offline-only/i.test(output);
