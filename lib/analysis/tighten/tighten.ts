// Proposes the rules that give one client just what it uses.
import { countOf } from '@/lib/base/plural';
import { scaled } from '@/lib/base/steps';
import type { Fix } from '@/lib/config/diagnostic';
import { privilegesOf } from '@/lib/config/grammars/access/privileges';
import type { Config } from '@/lib/config/model/types';
import { addingFirstRules } from '@/lib/config/setting-edits';
import { ROOT_DN, leadingRdn, prettyDn } from '@/lib/ldap/dn/normal-dn';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { unknownAttributesNote } from '@/lib/ldap/filter/unknown-attributes';
import { isSecretType } from '@/lib/ldap/secret-values';
import { orBadQuestion } from '@/lib/simulator/question-resolver';
import type { Question } from '@/lib/simulator/questions';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import type { RequestShape, Sample, Traffic } from '@/lib/traffic/digest-schema';
import { proxyQuestion, askerOf, questionsFor } from '../replay/questions';
import { EVERYWHERE, type Need, groupedNeeds, needsOf } from './needs';
import { dynamicProbes, observedNeeds } from './observed-needs';
import { type Client, isLoggedAs } from './own-clauses';
import { prove } from './proof';
import { RuleWriter } from './rules';
import type { ExampleSearch, TightenInput, Tightening } from './types';

/** Enough to meet each overlay that a kind of request passes. */
const SAMPLES_OBSERVED = 200;

interface Use {
  readonly needs: Need[];
  readonly questions: Question[];
  readonly notes: Set<string>;
}

function loggedUse(simulator: Simulator, client: Client, traffic: Traffic | undefined): Use {
  const { server } = simulator;
  const isClient = isLoggedAs(client.dn, server.schema);
  const use: Use = { needs: [], questions: [], notes: new Set() };
  const addShape = (shape: RequestShape, samples: readonly Sample[]): void => {
    const isCut = samples.some(({ lacks }) => lacks === 'attributes');
    const needs = needsOf(server, isCut ? { ...shape, attributes: [] } : shape, client.dn);
    const questions = samples
      .slice(0, SAMPLES_OBSERVED)
      .flatMap((sample) => questionsFor({ shape, sample }, server.config));
    use.needs.push(...needs);
    use.questions.push(...questions, ...(questions[0] ? dynamicProbes(simulator, questions[0], needs) : []));
    if (
      shape.kind === 'search' &&
      needs.some(({ attribute, privileges }) => !attribute && privileges === privilegesOf('read'))
    )
      use.notes.add(
        'It asks for all attributes, so it keeps all that it can read of the entries that those searches cover.',
      );
    if (shape.kind === 'rename')
      use.notes.add(
        'The log does not show where an entry is renamed to. These rules allow renames below the same parent, and no moves.',
      );
  };
  let isLogged = false;
  for (const { dn, type, shapes } of traffic?.clients ?? [])
    for (const shape of shapes.filter(({ kind }) => kind !== 'bind' && kind !== 'extended')) {
      const own = shape.samples.filter(({ as }) => isClient(as));
      const proxying = shape.samples.filter(({ realDn }) => isClient(realDn)).slice(0, SAMPLES_OBSERVED);
      const isUnsampled =
        shape.samples.length === 0 && (type === 'account' || type === 'anonymous') && isClient(dn);
      if (own.length > 0 || isUnsampled) addShape(shape, own);
      use.questions.push(
        ...proxying.map((sample) => proxyQuestion(client.text, askerOf(sample, server.config))),
      );
      isLogged ||= own.length + proxying.length > 0 || isUnsampled;
    }
  if (!isLogged)
    throw new Error(
      `The traffic has no search, compare or change by ${client.text || 'anonymous'}, so what it uses is not known.`,
    );
  return use;
}

function exampleQuestion(
  { server, resolver }: Simulator,
  as: string,
  example: ExampleSearch,
): Question<'search'> {
  const { base, filter, attributes } = example;
  orBadQuestion('filter', parseFilter(filter));
  const isHeld = server.dataset.get(resolver.dn('base', base));
  const problem = isHeld
    ? unknownAttributesNote(filter, server.schema)
    : `The dataset has no entry ${base || 'with the empty DN'} to search from.`;
  if (problem) throw new Error(problem);
  if (attributes.length === 0 || attributes.some((name) => /^[*+]$/.test(name)))
    throw new Error(
      `Name the attributes that the search for ${filter} reads, or 1.1 for none. All of them would include the passwords.`,
    );
  for (const name of attributes) if (name !== '1.1' && name !== 'dn') resolver.attribute(name);
  return { kind: 'search', as, ...example, attributes: [...attributes] };
}

function exampleUse({ server }: Simulator, client: Client, examples: readonly ExampleSearch[]): Use {
  const needs = examples.flatMap(({ base, attributes, ...example }) =>
    needsOf(server, { kind: 'search', target: base, attributes: [...attributes], ...example }, client.dn),
  );
  if (needs.some(({ attribute }) => !attribute))
    throw new Error('Each test of a filter must name its attribute.');
  const secret = needs.find(({ attribute }) => isSecretType(attribute?.type))?.attribute;
  const notes = [
    'It keeps nothing else, also not what rules give it today. So give all its searches together.',
    'The new rules come first, so they also open what later rules hide of these attributes. Check what it gains.',
    secret &&
      `It gets access to ${secret.name}, which holds secrets. To check a password, an application should bind instead.`,
    client.dn !== ROOT_DN &&
      !server.dataset.get(client.dn) &&
      `The dataset has no entry ${client.text}. It needs one, with a password, to bind.`,
  ];
  return { needs, questions: [], notes: new Set(notes.filter((note) => typeof note === 'string')) };
}

function clientOf({ server, resolver }: Simulator, as: string): Client {
  const dn = resolver.dn('as', as);
  return {
    dn,
    text:
      server.dataset.get(dn)?.dn ?? orBadQuestion('as', prettyDn(as, server.schema, { allowUnknown: true })),
  };
}

function fixFor(
  { server }: Simulator,
  client: Client,
  needs: readonly Need[],
  isGranted: boolean,
): { fix: Fix; rules: number } {
  // Everybody is anonymous until they have logged in, which takes `auth`.
  const logins = client.dn === ROOT_DN ? [{ region: EVERYWHERE, privileges: privilegesOf('auth') }] : [];
  const groups = groupedNeeds([...needs, ...logins]);
  const name = leadingRdn(client.text) || 'anonymous';
  const comment = `${name} gets what it uses, and nothing else. Everybody else passes on to the rules below.`;
  const changes = server.databases.flatMap((database) => {
    const { definition, rootDn, rules } = database;
    const writer = new RuleWriter(database, client);
    if (rootDn === client.dn && groups.some((need) => writer.reaches(need)))
      throw new Error(
        `${client.text} is the rootdn of ${database.label}, to which no rule applies. Give the client an account of its own.`,
      );
    if (!definition || rootDn === client.dn || (definition.type === 'config' && rules.all.length === 0))
      return [];
    const own = writer.rulesFor(groups, isGranted);
    return own.length === 0
      ? []
      : { rules: own.length, edits: addingFirstRules(server.config, definition, own, comment) };
  });
  return {
    fix: {
      title: `Give ${name} just what it uses`,
      safe: false,
      edits: changes.flatMap(({ edits }) => edits),
    },
    rules: changes.reduce((sum, { rules }) => sum + rules, 0),
  };
}

/** `withFix` loads the configuration as a fix leaves it. Throws if the client or an example rules out a proposal. */
export function* tighten(
  simulator: Simulator,
  traffic: Traffic | undefined,
  { as, examples = [] }: TightenInput,
  withFix: (fix: Fix) => Config,
): Generator<number, Tightening> {
  const { config, dataset } = simulator.server;
  const isNew = examples.length > 0;
  const problem = whySlapdRefuses(config) ?? (dataset.size === 0 && 'Rules can only be proved on a dataset.');
  if (problem) throw new Error(problem);
  const client = clientOf(simulator, as);
  if (isNew && client.dn === ROOT_DN) throw new Error('Give the DN that the application binds as.');
  const searches = examples.map((example) => exampleQuestion(simulator, client.text, example));
  const { needs, questions, notes } = isNew
    ? exampleUse(simulator, client, examples)
    : loggedUse(simulator, client, traffic);
  const observed = yield* scaled(observedNeeds(simulator, client.dn, questions, needs), 0, 0.1);
  const { fix, rules } = fixFor(simulator, client, [...needs, ...observed], isNew);
  const after = createSimulator(withFix(fix), simulator.exported);
  const refusal = whySlapdRefuses(after.server.config);
  if (refusal) throw new Error(`The existing rules cannot be repeated for this client. ${refusal}`);
  const proof = yield* scaled(
    prove({ before: simulator, after }, client.dn, traffic?.isMasked ? undefined : traffic, searches),
    0.1,
    1,
  );
  const name = leadingRdn(client.text) || 'anonymous';
  const isProved = proof.steps.every(({ holds }) => holds);
  const isNeeded = proof.effects.length > 0 || !isProved;
  const proposal = `${countOf(rules, 'new rule gives', 'new rules give')} ${name} just what ${isNew ? 'these searches need' : 'it uses'}.`;
  return {
    summary: isNeeded
      ? isProved
        ? proposal
        : `No rules for ${name} could be proved safe.`
      : `${name} has just what it ${isNew ? 'needs' : 'uses'} already.`,
    fix: isNeeded ? fix : undefined,
    proof: proof.steps,
    effects: proof.effects.map(({ sentence }) =>
      client.text && sentence.startsWith(client.text) ? name + sentence.slice(client.text.length) : sentence,
    ),
    notes: [
      ...notes,
      ...(client.dn !== ROOT_DN &&
      proof.effects.some(
        ({ levels, attributes }) => levels.includes('auth') && attributes.includes('userPassword'),
      )
        ? ['It can still log in, since slapd checks a bind as anonymous.']
        : []),
      ...(isNew || !isNeeded
        ? []
        : [
            'A request that it makes more rarely than this log reaches back, such as a monthly job, will be refused.',
            'A log shows no controls. If it sends one that reads further attributes, such as dereference or assertion, add those to the rules.',
          ]),
      ...proof.notes,
    ],
  };
}
