import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { SUFFIX } from '@/testing/simulator/company';
import { oneDatabase } from '@/testing/simulator/simulator';
import { answerQuestions } from './answer-questions';

it('stops at the question with which the answers grow too large', () => {
  const ldif = `dn: ${SUFFIX}\nobjectClass: domain\ndescription: ${'x'.repeat(4_000_000)}\n`;
  const ask = (count) =>
    answerQuestions({
      snapshot: {
        files: [sourceFromText('slapd.conf', oneDatabase(''))],
        mainPath: 'slapd.conf',
        release: '2.6',
      },
      gzippedLdif: [gzipSync(ldif)],
      questions: Array(count).fill({ kind: 'search', base: SUFFIX }),
      trace: false,
    });
  expect(ask(200)).toEqual({ tooLarge: expect.stringMatching(/128 MB at question 32 of 200\. Ask fewer/) });
  expect(JSON.parse(ask(2)).answers).toMatchObject([{ result: 0 }, { result: 0 }]);
});
