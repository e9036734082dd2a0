// Bundles everything into `dist/`.
import { chmodSync, cpSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { build, type InlineConfig, type Plugin } from 'vite';

const common: InlineConfig = { configFile: false, logLevel: 'warn', publicDir: false };

/** One curly quote would have V8 keep the whole of a file in two bytes a character. */
const asciiOnly: Plugin = {
  name: 'ascii-only',
  generateBundle(_options, files) {
    const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const file of Object.values(files))
      if (file.type === 'chunk') file.code = file.code.replace(/[\u0080-\uffff]/g, escape);
  },
};

/** Everything but Electron and keytar is bundled, so an installed Clawtray has one dependency. */
async function bundle(input: Record<string, string>): Promise<void> {
  await build({
    ...common,
    plugins: [asciiOnly],
    ssr: { noExternal: true },
    // ws then leaves its optional native helpers alone.
    define: { 'process.env.WS_NO_BUFFER_UTIL': '"1"', 'process.env.WS_NO_UTF_8_VALIDATE': '"1"' },
    build: {
      ssr: true,
      target: 'node20',
      minify: true,
      emptyOutDir: false,
      license: { fileName: `licenses/${Object.keys(input)[0]}.md` },
      rolldownOptions: {
        input,
        external: ['electron', 'keytar', 'bufferutil', 'utf-8-validate'],
        output: { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: 'part-[hash].cjs' },
      },
    },
  });
}

export async function buildAll(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  await bundle({
    cli: 'main/cli/index.ts',
    shell: 'main/shell/index.ts',
    keychain: 'native/keychain/helper.ts',
  });
  await bundle({ npm: 'main/openclaw/npm/helper.ts' });
  // Each of these must be one file: a sandboxed preload cannot load others, and the rest run outside the app.
  await bundle({ resolver: 'main/features/secrets/resolver.ts' });
  await bundle({ 'auth-store': 'main/openclaw/database/auth-store-helper.ts' });
  await bundle({ database: 'main/openclaw/database/helper.ts' });
  await bundle({ preload: 'preload/index.ts' });
  await build({
    ...common,
    root: 'renderer',
    build: {
      outDir: resolve('dist/renderer'),
      assetsDir: '',
      emptyOutDir: false,
      modulePreload: false,
      target: 'chrome130',
      license: { fileName: 'licenses.md' },
    },
  });
  cpSync('resources/icons/png', 'dist/icons', { recursive: true });
  cpSync('resources/locales', 'dist/locales', { recursive: true });
  chmodSync('dist/cli.cjs', 0o755);
}

if (import.meta.main) await buildAll();
