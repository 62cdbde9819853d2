// Marks the levels of each right that no logged request used. Where the log cannot tell, a level counts as used.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { LEVELS, type Level } from '@/lib/config/grammars/access/privileges';
import { type NormalDn, ROOT_DN, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Simulator } from '@/lib/simulator/simulator';
import { sampledCount } from '@/lib/traffic/describe';
import type { RequestKind, RequestShape, Sample, Traffic } from '@/lib/traffic/digest-schema';
import { connectionCases } from '../../impact/connections';
import { ANONYMOUS, type Population } from '../../partition/population';
import { neededAccess, questionsFor } from '../../replay/questions';
import { answerOf } from '../../replay/verdict';
import type { Branches } from './table/branches';
import type { Right } from './table/rights';
import { ANONYMOUS_ROW, USERS_ROW } from './table/rows';
import type { Grant, ReviewColumn } from './types';

export interface PlacedGrant {
  readonly grant: Grant;
  readonly right: Right;
  readonly branch: number;
  readonly column: ReviewColumn;
}

/** Who asked. Where the log does not say, it may be anybody. */
interface Asker {
  readonly as?: string;
  readonly realDn?: string;
}

const READING = LEVELS.slice(0, LEVELS.indexOf('read') + 1);
const WRITING: readonly Level[] = ['disclose', 'add', 'delete', 'write', 'manage'];
const SAMPLES_PER_STEP = 10;

/** Whoever reads also searches, and so on down. */
function impliedBy(level: Level | 'increment'): readonly Level[] {
  if (level === 'write' || level === 'increment') return ['disclose', 'add', 'delete', 'write'];
  return READING.includes(level) ? READING.slice(0, READING.indexOf(level) + 1) : ['disclose', level];
}

function mayUse(kind: RequestKind): readonly Level[] {
  if (kind === 'search') return READING;
  if (kind === 'bind' || kind === 'extended') return impliedBy('auth');
  return kind === 'compare' ? impliedBy('compare') : [...WRITING, 'auth'];
}

class Usage {
  readonly unused = new Map<PlacedGrant, Set<Level>>();
  private readonly byAsker = new Map<string, { all: PlacedGrant[]; byCell: Map<string, PlacedGrant[]> }>();

  constructor(
    private readonly population: Population,
    private readonly branches: Branches,
    private readonly placed: readonly PlacedGrant[],
  ) {
    for (const each of placed) this.unused.set(each, new Set(each.grant.levels));
  }

  /** The asker may have used these levels anywhere. */
  doubt(asker: Asker, levels: readonly Level[]): void {
    for (const each of this.grantsOf(asker).all) this.mark(each, levels);
  }

  /** Without `attribute`, it may be any. */
  use(asker: Asker, entry: NormalDn, attribute: string | undefined, levels: readonly Level[]): void {
    const position = this.branches.positionOf(entry);
    const branch = position < 0 ? this.branches.numberOf(entry) : this.branches.numberAt(position);
    const { all, byCell } = this.grantsOf(asker);
    const inCell = valueAt(byCell, `${branch} ${attribute}`, () => {
      const inBranch = all.filter((each) => each.branch === branch);
      const isListed = this.placed.some(
        (each) => each.branch === branch && each.column.attributes.includes(attribute ?? ''),
      );
      return inBranch.filter(({ column }) =>
        isListed ? column.attributes.includes(attribute ?? '') : !attribute || !column.isSensitive,
      );
    });
    for (const each of inCell) {
      const unused = this.unused.get(each);
      if (
        levels.some((level) => unused?.has(level)) &&
        (position < 0 || this.covers(each.right, asker, position))
      )
        this.mark(each, levels);
    }
  }

  normal(text: string | undefined): NormalDn | undefined {
    const dn = text === undefined ? undefined : normalizeDn(text, this.population.server.schema);
    return dn?.ok ? dn.value : undefined;
  }

  private mark(placed: PlacedGrant, levels: readonly Level[]): void {
    const unused = this.unused.get(placed);
    for (const level of levels) unused?.delete(level);
    if (!unused?.has('add') && !unused?.has('delete')) unused?.delete('write');
  }

  private covers(
    { parts, pieces: [{ relations = [], acting }] }: Right,
    { as }: Asker,
    position: number,
  ): boolean {
    const part = parts.find(({ entries }) => entries.has(position));
    const dn = relations.length > 0 && !acting ? this.normal(as) : undefined;
    if (!part || dn === undefined) return !!part;
    const attribute = this.population.server.schema.builtIn('entry');
    const request = {
      requester: { dn, realDn: dn, connection: {} },
      entry: this.branches.entryAt(position),
      attribute,
      value: undefined,
    };
    // Two rules may write one relation with different captures, so each of the part's is tried.
    return part.region.relations.some(
      ({ compiled }) =>
        relations.some((each) => each.compiled.condition.kind === compiled.condition.kind) &&
        compiled.test(request) !== false,
    );
  }

  private grantsOf({ as, realDn }: Asker): { all: PlacedGrant[]; byCell: Map<string, PlacedGrant[]> } {
    return valueAt(this.byAsker, `${as}\n${realDn}`, () => {
      const dn = this.normal(as);
      const [[identity], [actor]] = [dn, this.normal(realDn)].map((each) =>
        this.population.numbersOf([each]),
      ) as [number[], number[]];
      const all = this.placed.filter(
        ({
          right: {
            pieces: [{ row, acting }],
            audiences,
          },
        }) => {
          if (dn === undefined) return true;
          if (acting)
            return actor !== undefined && actor !== identity && audiences.some(({ has }) => has(actor));
          if (row === ANONYMOUS_ROW || row === USERS_ROW) return (dn === ROOT_DN) === (row === ANONYMOUS_ROW);
          return identity === undefined ? !row.members : audiences.some(({ has }) => has(identity));
        },
      );
      return { all, byCell: new Map() };
    });
  }
}

/** Returns whether the simulator could follow the request. */
function follow(simulator: Simulator, usage: Usage, shape: RequestShape, sample: Sample): boolean {
  const { server } = simulator;
  const asker = shape.kind === 'bind' ? { as: '' } : sample;
  // The dataset may be from after a change, where the change itself fails early.
  for (const { entry, attribute, levels } of neededAccess({ shape, sample })) {
    const dn = usage.normal(entry);
    if (dn !== undefined)
      usage.use(asker, dn, server.schema.describe(attribute)?.name, levels.flatMap(impliedBy));
  }
  const added = shape.kind === 'add' || shape.kind === 'rename' ? usage.normal(sample.dn) : undefined;
  if (added !== undefined)
    usage.use(asker, added, undefined, impliedBy(shape.kind === 'add' ? 'add' : 'write'));
  const answers = server.watching(
    {
      onGranted: ({ requester: { dn, realDn }, entry, attribute }, level) =>
        usage.use({ as: dn, realDn }, entry.normalDn, attribute.name, impliedBy(level)),
    },
    () => questionsFor({ shape, sample }, server.config).map((question) => answerOf(simulator, question)),
  );
  return answers.every(
    (answer) =>
      !('undetermined' in answer) &&
      (!('entries' in answer) || answer.entries.length >= (sample.entries ?? 0)),
  );
}

export function* withUnusedLevels(
  simulator: Simulator,
  traffic: Traffic,
  population: Population,
  branches: Branches,
  placed: readonly PlacedGrant[],
): Generator<number, { grants: Grant[]; notes: string[] }> {
  const why = traffic.isMasked
    ? 'its values are hidden from viewers'
    : traffic.leftOut > 0
      ? `it left out ${countOf(traffic.leftOut, 'request')}`
      : traffic.requests === 0 && 'it has no requests';
  if (why)
    return {
      grants: placed.map(({ grant }) => grant),
      notes: [`The traffic cannot tell which rights are unused: ${why}.`],
    };
  const usage = new Usage(population, branches, placed);
  const needsAddress = connectionCases([simulator.server]).conditions.length > 0;
  const shapes = traffic.clients.flatMap((client) => client.shapes.map((shape) => ({ client, shape })));
  let doubtful = 0;
  for (const [done, { client, shape }] of shapes.entries()) {
    const doubt = (asker: Asker, count: number): void => {
      usage.doubt(shape.kind === 'bind' ? { as: population.nameOf(ANONYMOUS) } : asker, mayUse(shape.kind));
      doubtful += count;
    };
    const isOneIdentity =
      client.type === 'anonymous' ||
      (client.type === 'account' && shape.samples.every(({ realDn }) => realDn === undefined));
    if (sampledCount(shape) < shape.count)
      doubt(isOneIdentity ? { as: client.dn } : {}, shape.count - sampledCount(shape));
    for (const [at, sample] of shape.samples.entries()) {
      if (at % SAMPLES_PER_STEP === 0) yield (done + at / shape.samples.length) / shapes.length;
      const isWhole =
        sample.as !== undefined && !sample.lacks && !(needsAddress && !sample.connection.address);
      if (!follow(simulator, usage, shape, sample) || !isWhole) doubt(sample, sample.count);
    }
  }
  return {
    grants: placed.map((each) => ({ ...each.grant, unusedLevels: [...(usage.unused.get(each) ?? [])] })),
    notes: [
      `A right is marked unused if none of the ${countOf(traffic.requests, 'logged request')} needed it. A rare job may still do.`,
      ...(doubtful > 0
        ? [
            `${countOf(doubtful, 'request')} could not be followed, so all that ${doubtful > 1 ? 'they' : 'it'} may have needed counts as used.`,
          ]
        : []),
    ],
  };
}
