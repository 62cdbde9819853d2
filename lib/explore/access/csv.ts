// Scripts read these by position, so new columns go at the end.
import { connectionWords } from '@/lib/analysis/expectations/pin-name';
import { type Origin, csvWithProvenance } from '@/lib/analysis/review/export/provenance';
import { branchName, fullName } from '@/lib/analysis/review/export/words';
import { countOf } from '@/lib/base/plural';
import type { Simulator } from '@/lib/simulator/simulator';
import type { AskedConnection } from '../scenario';
import { type MatrixInput, matrix } from './matrix';
import { type WhoCanInput, whoCanInSteps } from './who-can';

interface WithOrigin {
  readonly about: Origin;
}

const SCOPES = { base: '', sub: ' and the entries below it' };

function overOne(connection: AskedConnection): string {
  return connectionWords(connection) || ', over unprotected TCP from 127.0.0.1';
}

function among({ everyEntry }: { everyEntry: boolean }): string {
  return everyEntry ? ', counting every entry as an identity' : '';
}

export function matrixCsv(simulator: Simulator, { about, ...input }: MatrixInput & WithOrigin): string {
  const { entry, columns, rows } = matrix(simulator, input);
  const lines = rows.flatMap(({ dns, cells }) => {
    const expanded = columns.flatMap(({ attributes }, index) => attributes.map(() => cells[index] ?? ''));
    return dns.map((dn) => [fullName(dn), ...expanded]);
  });
  const question = `Who has which access to ${branchName(entry)}${overOne(input.connection)}${among(input)}?`;
  const header = ['identity', ...columns.flatMap(({ attributes }) => attributes)];
  return csvWithProvenance(header, lines, { question, ...about });
}

function whoCanQuestion(input: WhoCanInput): string {
  const { access, connection, everyConnection, at, kept = [] } = input;
  const scope = access?.scope ?? 'base';
  const where = scope === 'all' ? 'any entry' : branchName(access?.entry ?? '') + SCOPES[scope];
  return [
    `Who can ${access ? `${access.level} ${access.attribute} of ${where}` : 'log in'}`,
    access && everyConnection ? ', over any connection' : overOne(connection),
    among(input),
    at ? `, as of ${at}` : '',
    kept.length > 0 ? `, after ${countOf(kept.length, 'kept change')}` : '',
    '?',
  ].join('');
}

export function* whoCanCsv(
  simulator: Simulator,
  { about, ...input }: WhoCanInput & WithOrigin,
): Generator<number, string> {
  const { groups } = yield* whoCanInSteps(simulator, input);
  const lines = groups.flatMap(({ dns, verdict, access = '', reason, conditions = [] }) =>
    dns.map((dn) => [fullName(dn), verdict, access, reason, conditions.join('; ')]),
  );
  const header = ['identity', 'verdict', 'access', 'reason', 'conditions'];
  return csvWithProvenance(header, lines, { question: whoCanQuestion(input), ...about });
}
