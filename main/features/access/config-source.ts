// The gateway's config as grants need it: read, held against what the person has accepted, and changed.
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { waitUntil } from '../../../common/tasks.ts';
import { isTree, sameJson, valueAt, type Json } from '../../base/json.ts';
import { canReadConfig, isApplied, readGatewayConfig } from '../../openclaw/api/config.ts';
import { notConnected } from '../../openclaw/api/lists.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { Offline } from '../../runtime/resource.ts';
import type { ChangeConfig } from './config-grants.ts';
import { withReview, type Grant } from './grant.ts';
import type { AccessDeps } from './index.ts';

export interface ConfigSource {
  /** The grants that `grantsOf` finds in it. */
  grants(grantsOf: (config: Json) => Grant[]): Promise<Grant[]>;
  value(): Promise<Json>;
  /** As it was last read. */
  known(): Json;
  change: ChangeConfig;
  /** The gateway has put the last change off, and has not been seen to apply it since. */
  isUnapplied: Watched<boolean>;
  /** Has the next reading ask again. */
  forget(): void;
}

const APPLY_MS = 8000;
/** As long as the notification that tells of it can last. */
const FOLLOW_MS = 120_000;

export function localConfig({ config, gateway: { link }, editor, reviewed }: AccessDeps): ConfigSource {
  const isUnapplied = observable(false);
  let latest = 0;
  async function value(): Promise<Json> {
    // A running gateway keeps to the last one that could be read.
    if (!config.get().problem || Object.keys(config.value()).length) return config.value();
    throw new Offline(t('OpenClaw’s config cannot be read, so this list may be incomplete or out of date.'));
  }
  return {
    value,
    known: config.value,
    isUnapplied,
    async grants(grantsOf) {
      const now = await value();
      const [grants, accepted] = [grantsOf(now), reviewed.get()];
      return withReview(grants, accepted === now ? grants : grantsOf(accepted));
    },
    async change(turn, change) {
      const edits = change(config.reload().value ?? {});
      await editor.set(turn, edits);
      const hasEdits = (applied: Json): boolean =>
        edits.every(([path, next]) => sameJson(valueAt(applied, path), next));
      const isInForce = (): unknown => !isConnected(link) || isApplied(link, hasEdits);
      const mine = ++latest;
      const isLate = !(await waitUntil(isInForce, APPLY_MS, 250));
      isUnapplied.set(isLate);
      if (!isLate) return;
      void waitUntil(() => mine !== latest || isInForce(), FOLLOW_MS, 2000).then(
        (isDone) => isDone && mine === latest && isUnapplied.set(false),
      );
      return t(
        'The gateway has not applied this change yet. It will when its current work ends, or when you restart it.',
      );
    },
    forget() {},
  };
}

/** The drift feature does not watch another computer's config, and Clawtray does not write it. */
export function remoteConfig({ gateway: { link } }: AccessDeps): ConfigSource {
  let known: Promise<Json> | undefined;
  let last: Json = {};
  async function ask(): Promise<Json> {
    const { valid, config } = await readGatewayConfig(link);
    if (valid === false) throw new Error(t('The gateway says that its config is invalid.'));
    if (!isTree(config))
      throw new Error(
        t('The gateway sent its config in a format that Clawtray cannot read. Update Clawtray.'),
      );
    return (last = config);
  }
  async function value(): Promise<Json> {
    if (!isConnected(link)) throw notConnected();
    if (!canReadConfig(link)) return {};
    return (known ??= ask()).catch((error) => {
      known = undefined;
      throw error;
    });
  }
  return {
    value,
    known: () => last,
    grants: async (grantsOf) => grantsOf(await value()).map((grant) => ({ ...grant, config: undefined })),
    change: undefined,
    isUnapplied: observable(false),
    forget: () => void (known = undefined),
  };
}
