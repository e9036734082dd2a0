// An oxlint plugin that holds every import to the floors in docs/reference/architecture.md.
import { isBuiltin } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';

/** From the top. A part may import only itself and the floors below. Each folder in `main/features` is a part. */
const FLOORS = [
  ['main/shell', 'main/cli', 'renderer'],
  ['main/app.ts'],
  ['main/control', 'main/present'],
  ['main/features/*'],
  ['main/features'],
  ['main/openclaw', 'main/supervisor'],
  ['main/runtime'],
  ['main/base'],
  ['native', 'preload'],
  ['common'],
];

/** With these, a part could name a method of the gateway, or arguments of `openclaw`, for itself. */
const ONLY_FOR_OPENCLAW = ['main/openclaw/api/call.ts', 'main/openclaw/cli/subcommand.ts'];

const ROOT = join(import.meta.dirname, '..');

function placeOf(path: string): { part: string; floor: number } | undefined {
  const feature = /^main\/features\/[^/]+(?=\/)/.exec(path)?.[0];
  for (const [floor, parts] of FLOORS.entries()) {
    const part = parts.includes('main/features/*')
      ? feature
      : parts.find((name) => `${path}/`.startsWith(`${name}/`));
    if (part) return { part, floor };
  }
  return undefined;
}

/** Why `file`, a path from the root, may not import `specifier`. Nothing if it may. */
export function whyNot(file: string, specifier: string, onlyTypes: boolean): string | undefined {
  const from = placeOf(file);
  if (!from) return `${file} is on no floor. Move it, or add its folder to scripts/lint-floors.ts.`;
  if (!specifier.startsWith('.')) {
    const runsInWindow = from.part === 'common' || from.part === 'renderer';
    return runsInWindow && isBuiltin(specifier)
      ? `${from.part} runs in the window, which has no Node.`
      : undefined;
  }
  const target = join(dirname(file), specifier).replaceAll(sep, '/');
  if (target.endsWith('.json')) return undefined;
  const to = placeOf(target);
  if (to?.part === from.part) return undefined;
  if (ONLY_FOR_OPENCLAW.includes(target))
    return 'Declare it in main/openclaw, and call a function from there.';
  if (!to || to.floor <= from.floor) {
    const way =
      to?.floor === from.floor
        ? 'Move what they share to a lower floor, or pass it in main/app.ts.'
        : 'Pass it in from above.';
    return `${from.part} may not import ${to?.part ?? target}. ${way}`;
  }
  if (from.part === 'renderer' && to.part !== 'common' && !onlyTypes)
    return 'The window imports code from common/ only. Use “import type”, or move it there.';
  return undefined;
}

/** As much of a syntax node as is needed. */
interface Importer {
  source?: { value?: unknown } | null;
  importKind?: string;
  exportKind?: string;
}

interface RuleContext {
  filename: string;
  report(finding: { node: Importer; message: string }): void;
}

function create(context: RuleContext): Record<string, (node: Importer) => void> {
  const file = relative(ROOT, context.filename).replaceAll(sep, '/');
  function check(node: Importer, onlyTypes = (node.importKind ?? node.exportKind) === 'type'): void {
    const specifier = node.source?.value;
    const message = typeof specifier === 'string' && whyNot(file, specifier, onlyTypes);
    if (message) context.report({ node, message });
  }
  return {
    ImportDeclaration: (node) => check(node),
    ImportExpression: (node) => check(node),
    ExportAllDeclaration: (node) => check(node),
    ExportNamedDeclaration: (node) => check(node),
    TSImportType: (node) => check(node, true),
  };
}

export default { meta: { name: 'clawtray' }, rules: { floors: { create } } };
