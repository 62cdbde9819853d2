import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makePagesPortable } from './portable-pages.js';
import { ROOT, run, runTool, say } from './run.js';

const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json'];
const CLIENT = { output: 'lib/store/generated', sources: ['prisma/schema.prisma', 'package-lock.json'] };
const CLI = {
  output: 'dist',
  sources: ['lib', 'prisma/schema.prisma', 'scripts/steps/build.js', ...SETTINGS],
};
const PAGES = {
  output: '.next',
  sources: [
    'app',
    'components',
    'lib',
    'next.config.mjs',
    'postcss.config.mjs',
    'scripts/steps/portable-pages.js',
    ...SETTINGS,
  ],
  variant: process.env.SLAPD_CONSOLE_BASE_PATH,
};

/** @param {string[]} sources files and folders */
function hashOf(sources) {
  const hash = createHash('sha256');
  /** @param {string} path */
  const add = (path) => {
    const full = join(ROOT, path);
    if (statSync(full).isDirectory())
      readdirSync(full)
        .sort()
        .forEach((name) => add(join(path, name)));
    else if (!path.endsWith('.test.ts')) hash.update(`${path}\0`).update(readFileSync(full));
  };
  sources.forEach(add);
  return hash.digest('hex');
}

/**
 * Builds unless the output was made from these very sources. The stamp is written last, so a build that was
 * cut short is made again.
 * @param {{output: string, sources: string[], variant?: string}} target
 * @param {() => unknown} build
 */
async function whenStale({ output, sources, variant = '' }, build) {
  const stamp = join(ROOT, output, '.source-hash');
  const hash = hashOf(sources) + variant;
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === hash) return;
  rmSync(stamp, { force: true });
  await build();
  writeFileSync(stamp, hash);
}

async function bundleCli() {
  const { build, stop } = await import('esbuild');
  rmSync(join(ROOT, CLI.output), { recursive: true, force: true });
  const common = {
    absWorkingDir: ROOT,
    bundle: true,
    // Less to read at each start. Names stay, for the sake of stack traces.
    minifyWhitespace: true,
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
  };
  await build({
    ...common,
    entryPoints: { main: 'lib/cli/main.ts', 'job-worker': 'lib/services/jobs/job-worker.ts' },
    outdir: CLI.output,
    // Each `import()` becomes a chunk, so a light command loads neither Next nor Prisma.
    splitting: true,
    format: 'esm',
    external: ['next', '@libsql/client'],
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
  });
  await build({
    ...common,
    entryPoints: ['lib/cli/quick.ts'],
    outfile: join(CLI.output, 'quick.cjs'),
    format: 'cjs',
    // Node gives a script no `require`, so it is handed in.
    banner: { js: "(require) => { 'use strict';" },
    footer: { js: '}' },
  });
  // esbuild's helper process would otherwise idle for as long as the server runs.
  await stop();
  // This run writes V8's code cache for the bundle.
  run(process.execPath, ['bin/quick.js', 'check', 'sample/slapd.conf'], { stdio: 'ignore' });
}

export async function buildCli() {
  await whenStale(CLIENT, () => {
    rmSync(join(ROOT, CLIENT.output), { recursive: true, force: true });
    runTool('prisma/build/index.js', 'generate');
  });
  await whenStale(CLI, bundleCli);
}

export async function buildAll() {
  await buildCli();
  await whenStale(PAGES, () => {
    say('building the pages; this takes a minute or two, once…');
    runTool('next/dist/bin/next', 'build');
    makePagesPortable();
  });
}
