import { LOADER_CODES } from '@/lib/config/codes';
import { replacement } from '@/lib/config/diagnostic';
import type { SourceFile } from '@/lib/config/source';
import { type Finding, defineLint } from '../../lint';

function loneCarriageReturn({ path, text }: SourceFile): Finding[] {
  const at = text.search(/\r(?=[^\r\n])/);
  if (at < 0) return [];
  const wholeFile = { file: path, start: 0, end: text.length };
  return [
    {
      span: { file: path, start: at, end: at + 1 },
      message: 'slapd does not end a line at a lone carriage return.',
      fixes: [replacement('End lines with line feeds', wholeFile, text.replace(/\r\n?/g, '\n'))],
    },
  ];
}

export const fileEncoding = defineLint({
  code: 'file-encoding',
  ...LOADER_CODES['file-encoding'],
  check: ({ config }) => (config.format === 'slapd.conf' ? config.files.flatMap(loneCarriageReturn) : []),
});
