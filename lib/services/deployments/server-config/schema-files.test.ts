import { expect, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { joinSchemas, splitSchemas } from './schema-files';

const ONE = "# Who needs it\nattributetype ( 1.1 NAME 'a'\n  SUP name )\n";
const TWO = 'objectidentifier Ours 1.2\n';
const WHOLE = `loglevel none\n\n# Schema: one\n${ONE}# Schema: two\n${TWO}\n# Limits\nsizelimit 5\n`;

test.each(['\n', '\r\n'])('schemas go into files and come back, with the line end %j', (end) => {
  const [whole, one, two] = [WHOLE, ONE, TWO].map((text) => text.replaceAll('\n', end));
  const files = splitSchemas(sourceFromText('slapd.conf', whole), []);
  expect(files.map(({ path, text }) => [path, text])).toEqual([
    [
      'slapd.conf',
      'loglevel none\n\ninclude schema/one.schema\ninclude schema/two.schema\n\n# Limits\nsizelimit 5\n'.replaceAll(
        '\n',
        end,
      ),
    ],
    ['schema/one.schema', one],
    ['schema/two.schema', two],
  ]);
  const joined = joinSchemas({ files, mainPath: 'slapd.conf', release: '2.5' }, files[0]);
  expect(joined).toEqual({ text: whole, others: [files[0]] });
});

test('a schema stays in the main file if its name is taken or is no plain file name', () => {
  const whole = sourceFromText('slapd.conf', WHOLE.replace('Schema: two', 'Schema: ../two'));
  expect(splitSchemas(whole, [sourceFromText('schema/one.schema', '')])).toEqual([whole]);
});
