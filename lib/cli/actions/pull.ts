import { RUNS_FROM_FILE, runsFromFile } from '@/lib/plan/model/server-config';
import { pull } from '@/lib/plan/pull/pull';
import { readServerConfig } from '@/lib/slapd/apply/read';
import { HostConfig } from '../io/read-config';
import { type ServerOptions, withServer } from '../io/server-options';
import { print, printMessage } from '../output/terminal';

export async function printPulled(options: ServerOptions & { like?: string }): Promise<void> {
  const host = options.like === undefined ? undefined : await HostConfig.open(options.like);
  const server = await withServer(options, ({ connection }) => readServerConfig(connection));
  if (runsFromFile(server)) printMessage(`warning: ${RUNS_FROM_FILE}`);
  const earlier = host?.load(server.release).files[0];
  if (!host || !earlier) return print(pull(server));
  await print(
    pull(server, earlier.text, (text) => {
      host.replace({ ...earlier, text });
      return host.load(server.release);
    }),
  );
}
