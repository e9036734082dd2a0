// The label and help that OpenClaw's schema has for a setting.
import { clip, visible } from '../../../../common/text.ts';
import { get, textAt, valueAt, type Json, type Path } from '../../../base/json.ts';
import { canDescribeSettings, describeSetting } from '../../../openclaw/api/config.ts';
import { configSchema } from '../../../openclaw/cli/config.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import { isConnected, type Link } from '../../../openclaw/connection/connection.ts';
import type { Annotation } from '../changes.ts';

export type Label = Pick<Annotation, 'label' | 'help'>;

/** A plugin supplies its own. */
const labelOf = (label: string | undefined, help: string | undefined): Label => ({
  label: label ? clip(visible(label), 80) : null,
  help: help ? clip(visible(help), 400) : null,
});

const MOST_REMEMBERED = 2000;

export interface Labels {
  of(path: Path): Label | undefined;
  /** Quick, and does nothing without a gateway. */
  askGateway(paths: Path[]): Promise<void>;
  /** Takes seconds. */
  askCommand(paths: Path[], signal: AbortSignal): Promise<void>;
}

const formsOf = (node: Json | undefined): Json[] =>
  node
    ? [node, ...['anyOf', 'oneOf', 'allOf'].flatMap((key) => [get(node, key) ?? []].flat().flatMap(formsOf))]
    : [];

function childOf(node: Json | undefined, key: string): Json | undefined {
  const forms = formsOf(node);
  const candidates = [
    ...forms.map((form) => valueAt(form, ['properties', key])),
    ...forms.map((form) => get(form, 'additionalProperties')),
  ];
  return candidates.find((child) => typeof child === 'object');
}

export function createLabels(link: Link, openclaw: OpenClaw): Labels {
  const known = new Map<string, Label>();
  const keyOf = (path: Path): string => path.map((key) => (/^[\w/-]{1,60}$/.test(key) ? key : '*')).join('.');
  function unknown(paths: Path[]): Path[] {
    if (known.size > MOST_REMEMBERED) known.clear();
    return paths.filter((path) => !path[0]!.startsWith('@') && !known.has(keyOf(path)));
  }
  return {
    of: (path) => known.get(keyOf(path)),
    async askGateway(paths) {
      for (const path of unknown(paths)) {
        if (!canDescribeSettings(link)) return;
        const found = await describeSetting(link, keyOf(path)).catch(() => null);
        if (!isConnected(link)) return;
        known.set(keyOf(path), labelOf(found?.label, found?.help));
      }
    },
    async askCommand(paths, signal) {
      if (!unknown(paths).length) return;
      const schema = await configSchema(openclaw, { signal, inBackground: true });
      for (const path of unknown(paths)) {
        const node = path.reduce(childOf, schema);
        known.set(keyOf(path), labelOf(textAt(node, 'title'), textAt(node, 'description')));
      }
    },
  };
}
