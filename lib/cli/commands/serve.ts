import { InvalidArgumentError, Option, type Command } from 'commander';
import { isIP } from 'node:net';
import { RELEASES } from '@/lib/config/release';
import type { ServeOptions } from '../actions/serve';
import { dataDirOption } from '../io/data-dir';

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('A port is a number from 0 to 65535.');
}

function parsePublicUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.search && !url.hash) return url;
  throw new InvalidArgumentError('Write it like https://console.example.com.');
}

function parseAddress(text: string): string {
  if (isIP(text)) return text;
  throw new InvalidArgumentError('Write an IP address, such as 127.0.0.1.');
}

export function registerServe(program: Command): void {
  program
    .command('serve', { isDefault: true })
    .description('start the console (the default command)')
    .argument('[CONFIG]', 'a slapd.conf, cn=config LDIF or slapd.d folder to open as a workspace')
    .option('--port <port>', 'the port to listen on; 0 takes a free one', parsePort, 3000)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .addOption(
      new Option('--public-url <URL>', 'the address that users type, behind a proxy or another name')
        .env('SLAPD_CONSOLE_PUBLIC_URL')
        .argParser(parsePublicUrl),
    )
    .addOption(
      new Option('--trusted-proxy <address>', 'believe X-Forwarded-For on connections from this IP address')
        .env('SLAPD_CONSOLE_TRUSTED_PROXY')
        .argParser(parseAddress),
    )
    .addOption(
      new Option('--log-level <level>', 'what to log, as JSON Lines on standard error')
        .env('SLAPD_CONSOLE_LOG_LEVEL')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .addOption(new Option('--target <release>', "CONFIG's OpenLDAP release").choices(RELEASES))
    .addOption(dataDirOption())
    .action(async (configPath: string | undefined, options: ServeOptions) => {
      const { serveConsole } = await import('../actions/serve');
      await serveConsole(configPath, options);
    });
}
