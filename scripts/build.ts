/** Bundles everything into dist/. With --watch, again on every change. */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build, context, type BuildOptions, type Metafile } from 'esbuild';

const common: BuildOptions = { bundle: true, outdir: 'dist', minify: !process.argv.includes('--readable'), metafile: true, legalComments: 'none', logLevel: 'warning' };

const bundles: BuildOptions[] = [
  {
    // Split into chunks, so that a command loads only what it uses.
    ...common,
    entryPoints: { 'petri': 'cli/main.ts', 'analysis-worker': 'library/workers/analysis-worker.ts', 'picture-worker': 'library/workers/picture-worker.ts' },
    platform: 'node',
    target: 'node18',
    format: 'esm',
    splitting: true,
    banner: { js: '#!/usr/bin/env node\nimport { createRequire as createRequireForBundle } from "node:module"; const require = createRequireForBundle(import.meta.url);' },
  },
  { ...common, entryPoints: { extension: 'client/extension.ts' }, platform: 'node', target: 'node18', format: 'cjs', outExtension: { '.js': '.cjs' }, external: ['vscode'] },
  { ...common, entryPoints: { preview: 'client/webview/main.ts' }, platform: 'browser', target: 'chrome114', format: 'iife', loader: { '.ttf': 'file' }, assetNames: '[name]' },
];

/** The licences of the packages that ended up in the bundles. */
function notices(metafiles: readonly Metafile[]): string {
  const folders = new Set(metafiles.flatMap(({ inputs }) => Object.keys(inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [])));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')) as Record<string, string>;
    const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file)).map((file) => readFileSync(path.join(folder, file), 'utf8'));
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  }).join(`\n${'-'.repeat(80)}\n`);
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
if (process.argv.includes('--watch')) {
  for (const bundle of bundles) await (await context({ ...bundle, minify: false, sourcemap: true, logLevel: 'info' })).watch();
} else {
  const results = await Promise.all(bundles.map((bundle) => build(bundle)));
  writeFileSync('dist/third-party-notices.txt', notices(results.flatMap(({ metafile }) => metafile ?? [])));
}
