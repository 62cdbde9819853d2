// Gets the releases of slapd that judge the tests. One is installed; the others are Debian's, only unpacked.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { machine, userInfo } from 'node:os';
import { join } from 'node:path';
import { ROOT, fail, say } from './run.js';

const DEBIAN_SUITES = { 2.4: 'bullseye', 2.5: 'bookworm', 2.6: 'trixie' };
const PACKAGES = ['slapd', 'slapd-contrib', 'libsasl2-modules'];
const TOOLS = ['test', 'acl', 'add', 'cat', 'auth', 'dn', 'index', 'schema'];

const JUDGED_RELEASES = Object.keys(DEBIAN_SUITES);
const DEFAULT_RELEASE = '2.6';
/** This process's own PATH may begin with an unpacked release, and an ordinary user's lacks /usr/sbin. */
const SYSTEM_PATH = [
  ...(process.env.PATH ?? '').split(':').filter((folder) => !folder.includes('/.slapd/')),
  ...['/usr/sbin', '/usr/local/sbin', '/usr/local/libexec'],
].join(':');

/** @param {string} release */
export const unpackedFolder = (release) => join(ROOT, '.slapd', release);

/** @param {string} program */
function releaseOf(program) {
  const { stderr } = spawnSync(program, ['-VV'], { env: { PATH: SYSTEM_PATH }, encoding: 'utf8' });
  return /slapd (\d\.\d)/.exec(stderr ?? '')?.[1];
}

const installedRelease = () => releaseOf('slapd');

export function availableReleases() {
  const installed = installedRelease();
  return JUDGED_RELEASES.filter((release) => release === installed || existsSync(unpackedFolder(release)));
}

/** The release that runs every test: the default target, if this machine has it. */
export function mainRelease() {
  return existsSync(unpackedFolder(DEFAULT_RELEASE))
    ? DEFAULT_RELEASE
    : (installedRelease() ?? DEFAULT_RELEASE);
}

/**
 * @param {string} program
 * @param {string[]} args
 */
const output = (program, args) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });

function debianMirror() {
  const [mirror] = process.env.DEBIAN_MIRROR
    ? [process.env.DEBIAN_MIRROR]
    : output('apt-get', ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian']).split('\n');
  if (!mirror) throw new Error('apt knows no Debian mirror. Run `apt-get update`, or set DEBIAN_MIRROR.');
  return mirror;
}

/**
 * An apt of its own, which believes that nothing is installed, also fetches every library that slapd needs.
 * @param {string} suite
 * @param {string} folder
 */
function downloadPackages(suite, folder) {
  for (const name of ['lists/partial', 'archives/partial', 'parts'])
    mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, 'status'), '');
  const keyring = '/usr/share/keyrings/debian-archive-keyring.gpg';
  writeFileSync(join(folder, 'sources.list'), `deb [signed-by=${keyring}] ${debianMirror()} ${suite} main\n`);
  const options = Object.entries({
    'Dir::Cache': folder,
    'Dir::Etc::sourcelist': join(folder, 'sources.list'),
    'Dir::Etc::sourceparts': join(folder, 'parts'),
    'Dir::State::lists': join(folder, 'lists'),
    'Dir::State::status': join(folder, 'status'),
    'Debug::NoLocking': '1',
    'APT::Sandbox::User': userInfo().username,
    'Acquire::Retries': '3',
  }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
  output('apt-get', [...options, '-qq', 'update']);
  output('apt-get', [
    ...options,
    '-qq',
    'install',
    '--download-only',
    '--no-install-recommends',
    ...PACKAGES,
  ]);
  return filesIn(join(folder, 'archives'), /\.deb$/);
}

/**
 * @param {string} folder
 * @param {RegExp} pattern
 */
function filesIn(folder, pattern) {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
}

/**
 * Each program is a script that starts the unpacked slapd with its own C library.
 * @param {string} folder
 */
function writePrograms(folder) {
  const libraries = ['usr/lib', 'lib'].map((parent) => `root/${parent}/${machine()}-linux-gnu`);
  const [loader] = libraries.flatMap((path) => filesIn(join(folder, path), /^ld-(2|linux)/).sort());
  if (!loader) throw new Error('its C library has no loader.');
  mkdirSync(join(folder, 'bin'));
  for (const tool of ['d', ...TOOLS]) {
    const script = `#!/bin/sh
top="\${0%/*}/.."
export SASL_PATH="$top/${libraries[0]}/sasl2"
exec "$top${loader.slice(folder.length)}" --library-path "${libraries.map((path) => `$top/${path}`).join(':')}" \\
  "$top/root/usr/sbin/slapd" ${tool === 'd' ? '' : `-T ${tool} `}"$@"
`;
    writeFileSync(join(folder, `bin/slap${tool}`), script, { mode: 0o755 });
  }
}

/** @param {string} release */
function unpack(release) {
  const folder = `${unpackedFolder(release)}.partial`;
  rmSync(folder, { recursive: true, force: true });
  for (const archive of downloadPackages(DEBIAN_SUITES[release], join(folder, 'apt')))
    output('dpkg-deb', ['-x', archive, join(folder, 'root')]);
  rmSync(join(folder, 'apt'), { recursive: true });
  // A module's description names the installed folder, where another release's module would be found first.
  for (const file of filesIn(join(folder, 'root/usr/lib/ldap'), /\.la$/))
    writeFileSync(file, readFileSync(file, 'utf8').replace(/^libdir=.*/m, "libdir=''"));
  writePrograms(folder);
  symlinkSync('root/usr/lib', join(folder, 'lib'));
  symlinkSync('root/etc/ldap/schema', join(folder, 'schema'));
  if (releaseOf(join(folder, 'bin/slapd')) !== release) throw new Error('it does not run on this machine.');
  renameSync(folder, unpackedFolder(release));
}

/** With `required`, as in CI, a release that cannot be had ends the run. */
export function ensureSlapdReleases(required = !!process.env.CI) {
  const available = availableReleases();
  for (const release of JUDGED_RELEASES.filter((wanted) => !available.includes(wanted))) {
    say(`the tests need slapd ${release}: unpacking Debian ${DEBIAN_SUITES[release]}'s into .slapd.`);
    try {
      unpack(release);
    } catch (error) {
      const problem = `slapd ${release} cannot be had: ${error.message.trim()}`;
      if (required) fail(problem);
      say(`${problem}\nThe tests go on WITHOUT slapd ${release}.`);
    }
  }
  say(`slapd ${mainRelease()} judges every test. Releases at hand: ${availableReleases().join(', ')}.`);
}

/**
 * With this environment, the tests and the product that they start both find this release's slapd.
 * @param {string} release
 */
export function judgeEnvironment(release) {
  if (!availableReleases().includes(release))
    throw new Error(`slapd ${release} is not on this machine. \`npm test\` gets it.`);
  const folder = unpackedFolder(release);
  return { SLAPD_RELEASE: release, PATH: existsSync(folder) ? `${folder}/bin:${SYSTEM_PATH}` : SYSTEM_PATH };
}
