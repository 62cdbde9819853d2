import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { systemChromium } from './chromium.js';
import { ROOT, fail, run, runTool, say } from './run.js';

const TOOL_FOLDERS = [
  ...(process.env.PATH ?? '').split(delimiter),
  '/usr/sbin',
  '/usr/local/sbin',
  '/usr/local/libexec',
];
const SERVICES = ['slapd', 'nginx'];
const SERVICE_POLICY = '/usr/sbin/policy-rc.d';

/** @param {string} name */
const hasProgram = (name) => TOOL_FOLDERS.some((folder) => existsSync(join(folder, name)));

const osRelease = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
const isUbuntu = /^ID(_LIKE)?=.*ubuntu/m.test(osRelease);
const hasApt = /^ID(_LIKE)?=.*(debian|ubuntu)/m.test(osRelease) && hasProgram('apt-get');

/**
 * @param {string[]} command
 * @param {string} [input]
 */
function runAsRoot(command, input) {
  const sudo = process.getuid?.() === 0 ? [] : ['sudo'];
  const [program, ...args] = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', ...command];
  run(program, args, input === undefined ? {} : { input, stdio: ['pipe', 'inherit', 'inherit'] });
}

/** @param {string[]} packages */
function install(packages) {
  if (packages.length === 0) return;
  const names = packages.join(', ');
  if (!hasApt) fail(`the tests need ${names}, as Debian names them. Install your system's equivalents.`);
  if (process.getuid?.() !== 0 && !hasProgram('sudo')) fail(`the tests need ${names}. Install them as root.`);
  say(`the tests need ${names}: installing with apt-get. No service is left running.`);
  runAsRoot(['apt-get', 'update']);
  if (packages.includes('slapd'))
    runAsRoot(['debconf-set-selections'], 'slapd slapd/no_configuration boolean true\n');

  const command = ['apt-get', 'install', '--yes', '--no-install-recommends', '--no-upgrade', ...packages];
  // A policy that answers 101 keeps packages from starting their services. A site's own policy stays as it is.
  const withPolicy = `trap 'rm -f ${SERVICE_POLICY}' EXIT; trap 'exit 1' INT TERM
    printf '#!/bin/sh\\nexit 101\\n' > ${SERVICE_POLICY} && chmod +x ${SERVICE_POLICY} && "$@"`;
  runAsRoot(existsSync(SERVICE_POLICY) ? command : ['sh', '-c', withPolicy, 'sh', ...command]);

  for (const service of SERVICES.filter((name) => packages.includes(name))) {
    if (existsSync('/run/systemd/system')) runAsRoot(['systemctl', 'disable', '--now', service]);
    else if (existsSync(`/etc/init.d/${service}`)) runAsRoot(['update-rc.d', service, 'disable']);
  }
}

export function ensureSlapd() {
  install([
    ...(hasProgram('slapd') ? [] : ['slapd']),
    ...(hasProgram('ldapsearch') ? [] : ['ldap-utils']),
    ...(hasProgram('openssl') ? [] : ['openssl']),
    ...(hasApt && !existsSync('/usr/share/doc/libsasl2-modules') ? ['libsasl2-modules'] : []),
    ...(hasApt && !existsSync('/usr/lib/ldap/smbk5pwd.so') ? ['slapd-contrib'] : []),
  ]);
}

export function ensureNginx() {
  install(hasProgram('nginx') ? [] : ['nginx']);
}

const PERL_PACKAGES = {
  'Net::LDAP': 'libnet-ldap-perl',
  'Net::LibIDN': 'libnet-libidn-perl',
  'Unix::Syslog': 'libunix-syslog-perl',
};

/**
 * Unpacks Debian's packages without installing them, so that nothing is configured or started.
 * @param {string[]} packages
 * @param {string} name The folder, below the project's.
 * @param {string} neededFile
 */
function ensureUnpacked(packages, name, neededFile) {
  const folder = join(ROOT, name);
  if (existsSync(join(folder, neededFile))) return;
  const names = packages.join(' and ');
  if (!hasApt) fail(`the tests need Debian's ${names}, unpacked into ${folder}.`);
  say(`the tests need ${names}: unpacking into ${name}.`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const download = ['download', ...packages];
  if (spawnSync('apt-get', download, { cwd: folder }).status !== 0) {
    runAsRoot(['apt-get', 'update']);
    run('apt-get', download, { cwd: folder });
  }
  for (const archive of readdirSync(folder)) {
    run('dpkg', ['-x', archive, '.'], { cwd: folder });
    rmSync(join(folder, archive));
  }
}

/** The modules of amavis 2.13 judge the mail lookups. */
export function ensureAmavis() {
  const lacking = Object.entries(PERL_PACKAGES).filter(
    ([module]) => spawnSync('perl', [`-M${module}`, '-e', '1']).status !== 0,
  );
  install(lacking.map(([, name]) => name));
  ensureUnpacked(['amavisd-new'], '.amavis', 'usr/share/perl5/Amavis/Lookup/LDAP.pm');
}

/** Postfix's `postmap` is one of the clients whose traffic is replayed. */
export function ensurePostmap() {
  if (hasApt) {
    const { stdout } = spawnSync('apt-cache', ['depends', '--important', 'postfix'], { encoding: 'utf8' });
    const libraries = [...stdout.matchAll(/Depends: (lib\S+)/g)].map(([, name = '']) => name);
    install(libraries.filter((name) => spawnSync('dpkg', ['-s', name]).status !== 0));
  }
  ensureUnpacked(['postfix', 'postfix-ldap'], '.slapd/postfix', 'usr/lib/postfix/postfix-ldap.so');
}

export async function ensureChromium() {
  const { chromium } = await import('@playwright/test');
  if (systemChromium() || existsSync(chromium.executablePath())) return;
  if (!isUbuntu) return install([hasApt ? 'chromium-headless-shell' : 'chromium']);
  // Ubuntu's own package only points to a snap, which does not run in a container.
  say('the tests need Chromium: installing it with Playwright.');
  runTool('@playwright/test/cli.js', 'install', '--with-deps', 'chromium');
}
