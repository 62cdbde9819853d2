import { countOf } from '@/lib/base/plural';
import { BACKENDS, OVERLAYS } from '@/lib/config/catalog/modules';
import type { Config, Database, Section, Setting, Statement } from '@/lib/config/model/types';
import type { Document } from '../analysis';
import { contains, statementAt } from '../cursor';
import { directiveFacts, type Fact } from './documentation';
import { explainSetting } from './explain-setting';

export interface Inspection {
  readonly title: string;
  readonly usage?: string;
  readonly help: string;
  /** `isCurrent` marks the one that the cursor is in. */
  readonly sentences: readonly { text: string; isCurrent: boolean }[];
  readonly facts: readonly Fact[];
  /** Where the directive begins. Lines count from 1. */
  readonly place?: { file: string; line: number };
}

function nameOf({ type, suffixes }: Database): string {
  return [type, ...suffixes].join(' ');
}

function settingOf({ global, databases }: Config, { directive }: Statement): Setting | undefined {
  return [global, ...databases]
    .flatMap(({ settings }) => settings)
    .find((setting) => setting.directive === directive);
}

function contentsOf({ settings, overlays }: Section): string {
  const rules = settings.filter(({ entry }) => entry.name === 'access').length;
  return [countOf(rules, 'access rule'), ...overlays.map(({ name }) => `overlay ${name}`)].join(', ');
}

function overview({ global, databases, schema }: Config): Inspection {
  return {
    title: 'This configuration',
    help: 'Put the cursor in a directive to read it in plain words.',
    sentences: [],
    facts: [
      { label: 'Global', value: contentsOf(global) },
      ...databases.slice(0, 50).map((database) => ({ label: nameOf(database), value: contentsOf(database) })),
      {
        label: 'Schema',
        value: `${countOf(schema.attributeTypes.length, 'attribute')}, ${countOf(schema.objectClasses.length, 'class', 'classes')}`,
      },
    ],
  };
}

/** What the backend or overlay that a line opens is for. */
function moduleHelp({ entry, database, overlay }: Statement): string | undefined {
  if (entry?.name === 'overlay') return OVERLAYS.get(overlay?.name ?? '')?.help;
  return entry?.name === 'database' ? BACKENDS.get(database?.type ?? '')?.help : undefined;
}

/** The directive at the cursor in plain words, or else the whole configuration in brief. */
export function inspect(document: Document, offset: number): Inspection {
  const statement = statementAt(document, offset);
  if (!statement?.entry) return overview(document.config);
  const { entry, directive, database } = statement;
  const setting = settingOf(document.config, statement);
  const sentences = (setting ? explainSetting(setting) : []).map(({ text, span }) => ({
    text,
    isCurrent: !!span && contains(span, offset),
  }));
  return {
    title: entry.name,
    usage: entry.usage,
    help: [entry.help, moduleHelp(statement)].filter(Boolean).join(' '),
    sentences,
    facts: [...(database ? [{ label: 'Database', value: nameOf(database) }] : []), ...directiveFacts(entry)],
    place: { file: directive.span.file, line: document.rangeOf(directive.span).start.line + 1 },
  };
}
