// What a plugin's package says of itself: its version, the OpenClaw that it needs and what it adds to the gateway.
import { join } from 'node:path';
import JSON5 from 'json5';
import { z } from 'zod';
import { attempt } from '../../../../common/errors.ts';
import { nameOf, visible } from '../../../../common/text.ts';
import { readText } from '../../../base/files.ts';
import type { Needs } from './fit.ts';

/** A group, such as `tools`, and the names in it. */
export type Capabilities = [kind: string, names: string[]][];

export interface Contents {
  id: string;
  channels: string[];
  version: string | undefined;
  needs: Needs;
  capabilities: Capabilities;
}

const text = z.string().optional().catch(undefined);
const keys = z.record(z.string(), z.unknown()).transform(Object.keys).catch([]);
const named = (key: string) =>
  z
    .array(z.unknown())
    .catch([])
    .transform((entries) =>
      entries
        .map((entry) => (entry instanceof Object ? (entry as Record<string, unknown>)[key] : entry))
        .filter((name) => typeof name === 'string'),
    );
const names = named('id');

const manifestFields = z.object({
  id: z.string().min(1),
  channels: names,
  providers: names,
  toolMetadata: keys,
  contracts: z.record(z.string(), names).catch({}),
  hooks: names,
  mcpServers: keys,
  cliCommands: named('name'),
  cliBackends: names,
  skills: names,
  configContracts: z.object({ dangerousFlags: named('path') }).catch({ dangerousFlags: [] }),
});

export const needsFields = z
  .object({
    install: z.object({ minHostVersion: text }).catch({}),
    compat: z.object({ pluginApi: text }).catch({}),
  })
  .transform(({ install, compat }): Needs => ({ ...install, ...compat }))
  .catch({});

const packageFields = z.object({ version: text, openclaw: needsFields }).catch({ openclaw: {} });

/** From openclaw.plugin.json and package.json. The groups are those that OpenClaw asks consent for. */
export function contentsOf(manifest: unknown, packageJson: unknown): Contents | undefined {
  const found = manifestFields.safeParse(manifest).data;
  if (!found) return undefined;
  const { id, toolMetadata, configContracts, contracts: allContracts, ...plain } = found;
  const { tools = [], ...contracts } = allContracts;
  const groups = {
    ...plain,
    tools: [...tools, ...toolMetadata],
    contracts: Object.entries(contracts).flatMap(([family, ids]) => ids.map((one) => `${family}: ${one}`)),
    dangerousConfigFlags: configContracts.dangerousFlags,
  };
  const { version, openclaw: needs } = packageFields.parse(packageJson);
  const capabilities: Capabilities = Object.entries(groups)
    .filter(([, all]) => all.length)
    .map(([kind, all]) => [kind, [...new Set(all)].toSorted()]);
  return { id, channels: plain.channels, version, needs, capabilities };
}

export const MANIFESTS = ['openclaw.plugin.json', 'package.json'];

export function contentsAt(folder: string): Contents | undefined {
  // OpenClaw takes JSON5 for a manifest.
  const read = (name: string): unknown => attempt(() => JSON5.parse(readText(join(folder, name)) ?? ''));
  const [manifest, packageJson] = MANIFESTS.map(read);
  return contentsOf(manifest, packageJson);
}

export function addedTo(before: Capabilities, after: Capabilities): Capabilities {
  const had = new Map(before);
  return after.flatMap(([kind, all]): Capabilities => {
    const added = all.filter((name) => !had.get(kind)?.includes(name));
    return added.length ? [[kind, added]] : [];
  });
}

/** Nothing is left out, since this is what the person consents to. */
export const asFacts = (capabilities: Capabilities): [kind: string, names: string][] =>
  capabilities.map(([kind, all]) => [nameOf(kind), visible(all.join(', '))]);
