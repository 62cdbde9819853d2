import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The URL of each page in a checkout, with its parameters written `[name]`. */
export function listPages(checkout: string): string[] {
  return readdirSync(join(checkout, 'app'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /(^|\/)page\.tsx$/.test(file))
    .map((file) => `/${file}`.replace(/\/\([^)]*\)|\/page\.tsx$/g, '') || '/')
    .sort();
}
