// Moves ldbm, bdb and hdb databases to mdb.
import { entriesNamed } from '../catalog/catalog';
import { BACKENDS, bareModuleName } from '../catalog/modules';
import type { WrittenName } from '../catalog/names';
import type { Database, Statement } from '../model/types';
import type { Word } from '../syntax/types';
import type { Rewriter } from './rewriter';

const OLD_TYPE = /^(ldbm|bdb|hdb)$/i;
const ONE_GIGABYTE = 1_073_741_824;

function isGone({ target }: Rewriter, type = ''): boolean {
  const releases = BACKENDS.get(type.toLowerCase())?.releases ?? [];
  return (
    OLD_TYPE.test(type) && !releases.includes(target) && !!BACKENDS.get('mdb')?.releases.includes(target)
  );
}

function typeWord({ directive: { args, rest } }: Statement): Word | undefined {
  return args[0] ?? rest;
}

function moveModules(rewriter: Rewriter, firstUse: Statement): void {
  const loads = rewriter.find('moduleload', 'olcModuleLoad');
  const moduleOf = (load: Statement): string => bareModuleName(typeWord(load)?.value ?? '');
  let isLoaded = loads.some((load) => moduleOf(load) === 'back_mdb');
  for (const load of loads.filter((each) => isGone(rewriter, moduleOf(each).replace(/^back_/, '')))) {
    const word = typeWord(load);
    const at = word?.value.lastIndexOf(moduleOf(load)) ?? 0;
    if (isLoaded || !word) rewriter.commentOut(load, 'this backend is gone.');
    else
      rewriter.replace(
        word.spanOf(at, at + moduleOf(load).length),
        'back_mdb',
        `Loads back_mdb in place of ${moduleOf(load)}.`,
      );
    isLoaded = true;
  }
  if (isLoaded) return;
  const { span } = firstUse.directive;
  if (rewriter.config.format === 'slapd.conf')
    rewriter.addBefore(
      span,
      'moduleload back_mdb',
      'Loads back_mdb, which does no harm where it is compiled in.',
    );
  else
    rewriter.addManualStep(
      span,
      'Unless mdb is compiled into slapd, add olcModuleLoad: back_mdb to a cn=module entry.',
    );
}

function commentOutOldTuning(rewriter: Rewriter, database: Database | undefined): void {
  for (const statement of rewriter.statements.filter((each) => each.database === database)) {
    const owners = entriesNamed(statement.directive.keyword.value.replace(/^pcache-/i, '')).map(
      ({ owner, releases }) => (owner.name === 'mdb' && releases[0] === '2.7' ? '' : owner.name),
    );
    if (owners.some((name) => OLD_TYPE.test(name)) && !owners.includes('mdb'))
      rewriter.commentOut(statement, 'mdb has no such setting.');
  }
}

/** In LDIF the type is also part of DNs and of a class name. */
function renameInLdif(rewriter: Rewriter): void {
  const mention = /^(?:dn: *.*(?:\r?\n .*)*|(?:structural)?objectClass: *olc[BH]dbConfig)/gim;
  for (const { path, text } of rewriter.config.files) {
    for (const { 0: line, index } of text.matchAll(mention)) {
      const renamed = line
        .replace(/(olcDatabase=(?:\{\d+\})?|olcBackend=(?:\{\d+\})?)[bh]db\b/gi, '$1mdb')
        .replace(/olc[BH]dbConfig/i, 'olcMdbConfig');
      if (renamed !== line)
        rewriter.edits.push({ span: { file: path, start: index, end: index + line.length }, text: renamed });
    }
  }
}

function moveDatabase(rewriter: Rewriter, { directive: { span, keyword }, database }: Statement): void {
  commentOutOldTuning(rewriter, database);
  const named = (...names: WrittenName[]): Statement[] =>
    rewriter.find(...names).filter((each) => each.database === database);
  if (!/database$/i.test(keyword.value)) return;
  const line =
    rewriter.config.format === 'slapd.conf' ? `maxsize ${ONE_GIGABYTE}` : `olcDbMaxSize: ${ONE_GIGABYTE}`;
  const anchor = named('directory', 'olcDbDirectory')[0]?.directive.span ?? span;
  if (named('maxsize', 'olcDbMaxSize').length === 0)
    rewriter.addAfter(anchor, line, 'Lets the database grow to 1 GB; mdb stops at 10 MB otherwise.');
  rewriter.addManualStep(
    span,
    'Export this database with the old slapcat, empty its folder, and load it with the new slapadd. Set maxsize well above the size of the data.',
  );
  const [, second] = named('suffix', 'olcSuffix');
  if (second)
    rewriter.addManualStep(
      second.directive.span,
      'mdb holds one suffix. Give each further suffix a database of its own.',
    );
}

export function moveToMdb(rewriter: Rewriter): void {
  const uses = rewriter
    .find(
      'database',
      'olcDatabase',
      'backend',
      'olcBackend',
      'pcache',
      'olcPcache',
      'proxycache',
      'olcProxyCache',
    )
    .filter((each) => isGone(rewriter, typeWord(each)?.value.split(' ')[0]));
  const [first] = uses;
  if (!first) return;
  moveModules(rewriter, first);
  if (rewriter.config.format === 'cn-config') renameInLdif(rewriter);
  for (const statement of uses) {
    const word = typeWord(statement);
    const type = word?.value.split(' ')[0] ?? '';
    if (word) rewriter.replace(word.spanOf(0, type.length), 'mdb', `Uses mdb in place of ${type}.`);
    moveDatabase(rewriter, statement);
  }
}
