import type { DirectiveName } from '@/lib/config/catalog/names';

const SIZE_AND_TIME = {
  size: 'The most entries that one search returns. Without a suffix it sets both limits.',
  time: 'The most seconds that one search takes. Without a suffix it sets both limits.',
  soft: 'The limit for a client that asks for none.',
  hard: 'The most that a client may ask for.',
  unchecked: 'A search is refused if the indexes leave more candidates than this.',
  pr: 'The largest page of a paged search.',
  prtotal: 'The most entries over all pages of a paged search. By default, the hard limit.',
};

const SCOPES = {
  base: 'This entry alone.',
  exact: 'This entry alone.',
  onelevel: 'The entries directly below this one.',
  subtree: 'This entry and all below it.',
  children: 'All entries below this one, without it.',
  regex: 'Any normalised DN in which this pattern is found. Anchor it with ^ and $.',
};

const WHO = {
  anonymous: 'A client that has not logged in.',
  users: 'Any client that has logged in.',
  group: 'The members of a group entry: by default, the member values of a groupOfNames.',
};

/** Help for the keywords inside the directives that have a syntax of their own. */
const GLOSSARIES: Partial<Record<DirectiveName, Record<string, string>>> = {
  access: {
    ...SCOPES,
    ...WHO,
    to: 'Which entries and attributes the rule covers. The first rule that covers a question answers it.',
    by: 'Who gets what. The first clause that matches decides, and nobody else gets anything.',
    attrs: 'Only these attributes. @class stands for those of a class, and !class for all others.',
    filter: 'Only entries that match this filter.',
    val: 'Only this value of the attribute. The rule is skipped when a question has no value.',
    entry: 'The entry itself: needed to find, add, delete or rename it.',
    children: 'In attrs, the right to add and delete entries below. After dn, all entries below this one.',
    self: 'The client whose own entry this is.',
    dnattr: 'A client whose DN is in this attribute of the entry.',
    set: 'Matches if the set expression is not empty.',
    expand: 'Replaces $1, $2 and so on with what the pattern in the to part captured.',
    peername: "The client's address.",
    sockurl: 'The listener that the client connected to.',
    ssf: 'The connection has at least this security strength, from TLS, SASL or its transport.',
    none: 'No access.',
    disclose: 'May learn from an error that it exists.',
    auth: 'May log in with it, without seeing it.',
    compare: 'May test whether it has a given value. Includes auth.',
    search: 'May use it in a filter. Includes compare.',
    read: 'May see it. Includes search.',
    add: 'May add, but not delete. Includes read.',
    delete: 'May delete, but not add. Includes read.',
    write: 'May add and delete. Includes read.',
    manage: 'May also change what is otherwise forbidden, such as the structural class. Includes write.',
    stop: 'Decides here. This is the default.',
    continue: 'Goes on to the next clause of this rule, with the privileges so far.',
    break: 'Goes on to the next rule that covers the question. If there is none, access is denied.',
  },
  limits: { ...SCOPES, ...WHO, ...SIZE_AND_TIME, this: "Tests the search's base in place of the client." },
  sizelimit: SIZE_AND_TIME,
  timelimit: SIZE_AND_TIME,
  syncrepl: {
    rid: "This consumer's number, unique within the server.",
    provider: 'The server to copy from.',
    searchbase: 'The top of the part to copy.',
    refreshonly: 'Asks for changes at each interval.',
    refreshandpersist: 'Stays connected and gets each change as it happens.',
    interval: 'The time between polls, as dd:hh:mm:ss.',
    retry: 'Pairs of seconds to wait and times to try after a failure; + means for ever.',
    binddn: 'Who logs in at the provider. It needs to read everything, with no size limit.',
    credentials: 'The password for the provider, in clear.',
    starttls: 'Encrypts the connection first. Only critical stops if that fails.',
    syncdata: "With accesslog, copies only what changed, from the provider's log.",
  },
};

export function meaningOf(directive: DirectiveName | undefined, word: string): string | undefined {
  const glossary = directive && GLOSSARIES[directive];
  const key = word.toLowerCase();
  return glossary && Object.hasOwn(glossary, key) ? glossary[key] : undefined;
}
