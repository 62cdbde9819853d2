// Runs every bench, or those whose names hold one of the arguments. Each is bundled as the product is,
// and gets a process of its own so that it inherits neither warm code nor a grown heap.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { RELEASE, TOOL_PATH } from '../testing/release';

const folder = import.meta.dirname;
// As deep as bench/ itself, so that paths relative to a module still lead to the same files.
const outdir = join(folder, '..', '.bench');
const wanted = process.argv.slice(2);
const benches = readdirSync(folder).filter(
  (name) => name.endsWith('.bench.ts') && (wanted.length === 0 || wanted.some((part) => name.includes(part))),
);
const built = (name: string): string => join(outdir, name.replace(/\.ts$/, '.js'));

await build({
  entryPoints: ['report.ts', ...benches].map((name) => join(folder, name)),
  outdir,
  bundle: true,
  packages: 'external',
  // These find the unpacked releases of slapd from where they lie.
  external: [join(folder, '..', 'scripts', '*')],
  platform: 'node',
  format: 'esm',
});

console.log(
  `Node ${process.version}, slapd ${RELEASE}, ${cpus().length} × ${cpus()[0]?.model ?? 'unknown processor'}`,
);
for (const name of benches) {
  console.log(`\n${name}`);
  const { status } = spawnSync(process.execPath, ['--expose-gc', built('report.ts'), built(name)], {
    stdio: 'inherit',
    env: { ...process.env, PATH: TOOL_PATH },
  });
  if (status !== 0) process.exitCode = 1;
}
