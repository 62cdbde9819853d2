import { countOf } from '@/lib/base/plural';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { DatasetDirectory, type EntryContents } from '@/lib/ldap/dataset/dataset-directory';
import type { Directory, DirectorySearch } from '@/lib/ldap/dataset/directory';
import { createAttribute, type Entry } from '@/lib/ldap/entry';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import type { Verdicts } from '@/lib/simulator/answers';
import {
  Barriers,
  barrierTo,
  describeRefusal,
  refusalOf,
  type Refusal,
} from '@/lib/simulator/operations/admission';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { readAsFarAsKnown } from '@/lib/simulator/operations/search/partial-read';
import type { FoundEntry } from '@/lib/simulator/operations/search/visible';
import type { Question } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { Unknown } from '@/lib/simulator/truth';
import { rememberLast, requireValidConfig, type AskedConnection } from './scenario';

export interface Viewer {
  readonly as: string;
  readonly connection: AskedConnection;
}

/** The entries that a search surely returns to the viewer, and why others that it might are left out. */
function readableEntries(
  { server, resolver }: Simulator,
  { as, connection }: Viewer,
): { dataset: Dataset; notes: string[] } {
  const requester = resolver.requester(as, connection, 'search');
  const attribute = server.schema.builtIn('entry');
  const barriers = new Barriers(server);
  const refusals = new Set<Refusal>();
  const unknowns: Unknown[] = [];
  const readable = server.dataset.entries.filter((entry) => {
    const database = server.databaseOf(entry.normalDn);
    if (!database) return false;
    const request = { requester, entry, attribute, value: undefined };
    const refusal = barrierTo('read', barriers.of(request));
    if (refusal) refusals.add(refusal);
    const mayRead = !refusal && decideAccess(database, request).allows('read');
    if (mayRead instanceof Unknown) unknowns.push(mayRead);
    return mayRead === true;
  });
  const notes = new Set([...refusals].map((refusal) => describeRefusal(server, refusal)));
  if (unknowns[0])
    notes.add(
      `${countOf(unknowns.length, 'entry is', 'entries are')} left out, but may be visible. ${unknowns[0].reason}`,
    );
  // A dataset marks its entries as having children, so this one needs copies.
  const copies = readable.map((entry) => ({ ...entry }));
  return { dataset: new Dataset(server.schema, copies), notes: [...notes] };
}

/** The dataset as one identity sees it. Reading an entry and searching both go through simulated searches. */
class ViewedDirectory extends DatasetDirectory {
  readonly notes: readonly string[];

  constructor(
    private readonly simulator: Simulator,
    private readonly viewer: Viewer,
  ) {
    const { dataset, notes } = readableEntries(simulator, viewer);
    super(dataset);
    this.notes = notes;
  }

  protected override contentsOf(entry: Entry): EntryContents | undefined {
    const { server, resolver } = this.simulator;
    const requester = resolver.requester(this.viewer.as, this.viewer.connection, 'search');
    const { found, notes } = readAsFarAsKnown(server, requester, server.dataset.get(entry.normalDn) ?? entry);
    return found && { ...entry, attributes: this.attributesOf(found), ...(notes.length > 0 && { notes }) };
  }

  protected override find({ base, scope, filter, limit }: DirectorySearch): {
    entries: readonly Entry[];
    isCutOff: boolean;
  } {
    const bases = base ? [base] : this.searchBases();
    const answers = bases.map((each) => this.simulate({ base: each, scope, filter, attributes: ['1.1'] }));
    const entries = answers
      .flatMap((answer) => answer.entries)
      .flatMap(({ dn }) => this.dataset.get(this.normalize(dn)) ?? []);
    return {
      entries: entries.slice(0, limit),
      isCutOff: entries.length > limit || answers.some(({ result }) => result === RESULT.sizeLimitExceeded),
    };
  }

  /** A client starts from the suffixes, which the root DSE lists. */
  private searchBases(): string[] {
    const { server, resolver } = this.simulator;
    const requester = resolver.requester(this.viewer.as, this.viewer.connection);
    return server.databases
      .flatMap((database) => (database.isSubordinate ? [] : database.suffixes))
      .filter((suffix) => server.dataset.get(suffix) && !refusalOf(server, requester, 'search', suffix));
  }

  private simulate(search: Omit<Question<'search'>, 'kind'>): Verdicts['search'] {
    const question = { kind: 'search', ...this.viewer, ...search } as const;
    const answer = this.simulator.answer(question, { trace: false });
    if ('undetermined' in answer) throw new Error(answer.undetermined);
    if (answer.result === RESULT.success || answer.result === RESULT.sizeLimitExceeded) return answer;
    throw new Error(this.simulator.answer(question).summary);
  }

  private attributesOf({ attributes }: FoundEntry): Entry['attributes'] {
    return Object.entries(attributes).flatMap(([name, values]) => {
      const description = this.dataset.schema.describeLoosely(name);
      return description ? [createAttribute(description, values)] : [];
    });
  }
}

const viewed = rememberLast((simulator: Simulator, viewer: Viewer) => {
  requireValidConfig(simulator);
  return new ViewedDirectory(simulator, viewer);
});

export function viewerNotes(simulator: Simulator, viewer: Viewer): readonly string[] {
  return viewed(simulator, viewer).notes;
}

export function directoryFor(simulator: Simulator, viewer: Viewer | undefined): Directory {
  return viewer ? viewed(simulator, viewer) : new DatasetDirectory(simulator.server.dataset);
}
