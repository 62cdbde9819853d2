import { expect, test } from 'vitest';
import { moduleFileIn } from '@/lib/config/catalog/modules';
import { openAtCursor } from '@/testing/cursor';
import { run } from '@/testing/process';
import { configPreamble, RELEASE, withSlapdFolder } from '@/testing/slapd';
import { HASH_MODULES } from './hash-schemes';

const ROOT = 'cn=admin,dc=example,dc=com';
const PASSWORD = 'Grüße "aus" \\ $Köln';

test.each(Object.entries(HASH_MODULES))(
  'slapd lets a %s rootpw bind, and no other password',
  (scheme, module) =>
    withSlapdFolder(async (folder) => {
      const preamble = configPreamble(
        ['core'],
        module ? ['back_mdb', moduleFileIn(module, RELEASE)] : ['back_mdb'],
      );
      const database = `database mdb\nsuffix dc=example,dc=com\ndirectory ${folder.directory('db')}\nrootdn ${ROOT}\n`;
      // One run adds the line, and the others replace an old one.
      const { service, textAfter } = openAtCursor(preamble + database + (module ? 'rootpw\n  old\n' : ''));
      const [{ range, prefix }] = service.rootPasswordSlots();
      folder.writeConfig(textAfter({ range, newText: prefix + service.hashPassword(PASSWORD, scheme) }));
      const slapd = await folder.start();
      try {
        const bind = async (password) =>
          (await run('ldapwhoami', ['-x', '-H', slapd.url, '-D', ROOT, '-w', password])).status;
        expect([await bind(PASSWORD), await bind('old')]).toEqual([0, 49]);
      } finally {
        await slapd.stop();
      }
    }),
);
