import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { DEFAULT_RELEASE, type Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import { startServer } from '@/lib/http/http-server';
import { hostCaller } from '@/lib/services/auth/caller';
import { needsSetup } from '@/lib/services/auth/setup';
import { createContext, type Context } from '@/lib/services/context';
import { startWatching } from '@/lib/services/deployments/watch';
import { startSampling } from '@/lib/services/monitor/monitor-history';
import { endSandboxes } from '@/lib/services/servers/end-sandboxes';
import { openHostFiles } from '@/lib/services/workspaces/host-files';
import { addSampleToNewStore } from '@/lib/services/workspaces/sample';
import { reclaimSpace } from '@/lib/services/workspaces/staging';
import { version } from '@/package.json';
import { CliFailure } from '../failure';
import { readConfig } from '../io/read-config';
import { onStopSignal } from '../io/stop-signals';
import { colors, print } from '../output/terminal';

export interface ServeOptions {
  readonly port: number;
  readonly host: string;
  readonly publicUrl?: URL;
  readonly trustedProxy?: string;
  readonly logLevel: string;
  readonly target?: Release;
  readonly dataDir: string;
}

async function readHostFiles(path: string, release = DEFAULT_RELEASE): Promise<readonly SourceFile[]> {
  // `serve` is the default command, so a misspelt one arrives here as a path.
  if (path !== '-' && !existsSync(path))
    throw new CliFailure(`${path} is neither a command nor a file. See --help.`);
  return (await readConfig(path, release)).files;
}

async function printUrls(context: Context, url: string, workspaceId?: string): Promise<void> {
  if (await needsSetup(context)) {
    // A fragment never reaches a server, so no proxy's log holds the token.
    const link = colors.bold(`${url}/setup#${context.setupToken}`);
    await print(
      `slapd-console is running at ${url}\nMake the first administrator with this one-time link:\n${link}\n`,
    );
  } else {
    await print(`slapd-console is running at ${colors.bold(url)}\n`);
  }
  if (workspaceId) await print(`Your configuration is at ${url}/w/${workspaceId}/editor\n`);
}

export async function serveConsole(configPath: string | undefined, options: ServeOptions): Promise<void> {
  // Left alone, V8 lets garbage reach three times the live heap, so that a streamed export costs hundreds of MB.
  setFlagsFromString('--heap-growing-percent=30');
  const hostFiles = configPath === undefined ? undefined : await readHostFiles(configPath, options.target);
  const context = await createContext(resolve(options.dataDir), options);
  await reclaimSpace(context);
  await addSampleToNewStore(hostCaller(context));
  const workspace = hostFiles && (await openHostFiles(hostCaller(context), hostFiles, options.target));
  const server = await startServer(context, { ...options, isDevelopment: !!process.env.SLAPD_CONSOLE_DEV });
  const stopSampling = startSampling(context);
  // This waits until the port is ours: a second start by mistake must not drop the first one's sandboxes from the list.
  await endSandboxes(context);
  const stopWatching = startWatching(context);
  const stop = async (signal: string): Promise<void> => {
    context.log.info({ signal }, 'Stopping');
    stopSampling();
    await Promise.all([server.stop(), stopWatching()]);
    await endSandboxes(context);
    await context.db.$disconnect();
    context.log.info('Stopped');
    process.exit(0);
  };
  onStopSignal((signal) => void stop(signal));
  context.log.info({ url: server.url, version, dataDir: context.dataDir }, 'Started');
  await printUrls(context, server.url, workspace?.id);
}
