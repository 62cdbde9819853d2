// Writes the section of each code into docs/reference/diagnostics.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { CODES_PAGE, withCodeSections } from '@/lib/check/codes-page';

writeFileSync(CODES_PAGE, withCodeSections(readFileSync(CODES_PAGE, 'utf8')));
