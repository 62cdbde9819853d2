import { expect, test } from 'vitest';
import { reviewOfCompany } from '@/testing/review/company-review';
import { group } from '@/testing/simulator/company';
import { changesSince } from '../since';
import { exportReview } from './formats';

const FORMATS = ['text', 'json', 'csv', 'html'] as const;
const RULES = `access to attrs=userPassword by * auth
access to dn.base="${group('staff')}" attrs=member by users selfwrite by users read
access to attrs=uidNumber by self write by users read
access to attrs=mail by group="${group('staff')}" ssf=128 write by users read
access to attrs=title by dynacl/aci write
access to * by users read`;
const { review, simulator } = reviewOfCompany(RULES);
const compared = {
  ...review,
  since: changesSince(reviewOfCompany('access to * by users read').review, review, simulator),
};

/** The review with `mark` before each of its sentences and names. */
function marked(mark) {
  const structure = ['date', 'id', 'row', 'column', 'continues', 'kind'];
  return JSON.parse(JSON.stringify(compared), (key, value) =>
    typeof value === 'string' && !structure.includes(key) ? mark + value : value,
  );
}

const cellsOf = (csv) =>
  csv
    .trimEnd()
    .split('\r\n')
    .map((line) => [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)")?,/g)].map(([, cell = '']) => cell));

test.each(FORMATS)(
  '%s has the provenance, the changes, the ways and all that qualifies a right',
  (format) => {
    const text = exportReview(compared, format);
    const { question, revision, dataset } = review.about;
    const parts = [
      question,
      revision,
      dataset,
      '2030-01-31',
      compared.since.summary,
      review.paths[0].sentence,
      review.warnings[0].sentence,
      review.grants.find(({ undetermined }) => undetermined).undetermined.split('`')[0],
      'own DN only',
      'over TLS',
    ];
    expect(parts.filter((part) => !text.includes(part))).toEqual([]);
  },
);

test('no text becomes markup, and the page loads nothing', () => {
  const html = exportReview(marked('"><script src=x>'), 'html');
  expect(html).toContain('&#34;&#62;&#60;script src=x&#62;');
  expect(html).not.toMatch(/<script|<link|<img|url\(|@import|href=/);
});

test('the CSV has a line for each right, way and warning, and no formula', () => {
  const [header, ...lines] = cellsOf(exportReview(marked('='), 'csv'));
  const count = (wanted) => lines.filter(([kind]) => kind === wanted).length;
  expect(['grant', 'way', 'warning'].map(count)).toEqual(
    [review.grants, review.paths, review.warnings].map(({ length }) => length),
  );
  expect(lines.filter(({ length }) => length !== header.length)).toEqual([]);
  expect(lines.flat().filter((cell) => cell.startsWith('='))).toEqual([]);
});

test('a list too long for a spreadsheet’s cell says how many it leaves out', () => {
  const identities = Array.from({ length: 5000 }, (_, number) => `uid=${1000 + number},o=x`);
  const csv = exportReview({ ...review, warnings: [{ ...review.warnings[0], identities }] }, 'csv');
  expect(csv).toContain('uid=3284,o=x; and 2,715 more, which the JSON lists"');
});

test('JSON keeps control characters from the terminal, and reads back the same', () => {
  const odd = marked('\u009b\u001b');
  const json = exportReview(odd, 'json');
  expect(json).not.toMatch(/(?!\n)\p{Cc}/u);
  expect(JSON.parse(json)).toEqual(odd);
});
