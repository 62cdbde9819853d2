import type { Diagnostic } from '@/lib/config/diagnostic';
import { settingsOf } from '@/lib/config/grammar';
import { findOption } from '@/lib/config/grammars/pieces';
import { syncreplGrammar } from '@/lib/config/grammars/core/syncrepl';
import type { Config, Setting } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { type Lint, warning } from '../lint';
import { byTarget, settingLists } from './blocks';

function describePlace(config: Config, span: Span, from: Span): string {
  const { file, line } = config.locate(span);
  return file === from.file ? `line ${line}` : `${file}, line ${line}`;
}

/** What a line sets. Lines that merge override each other only where they name the same options. */
function keyOf({ entry, directive }: Setting): string {
  const options =
    entry.repeats === 'merges' ? directive.args.map(({ value }) => /^[^=]*=/.exec(value)?.[0]) : [];
  return [entry.replacedBy ?? entry.name, ...options].join(' ').toLowerCase();
}

function overridden(config: Config, settings: readonly Setting[]): Diagnostic[] {
  const latest = new Map<string, Setting>();
  return settings.flatMap((setting) => {
    const { entry, directive, value } = setting;
    if (value === undefined || entry.repeats === 'yes' || entry.repeats === 'ordered') return [];
    const earlier = latest.get(keyOf(setting))?.directive.span;
    latest.set(keyOf(setting), setting);
    if (!earlier) return [];
    const message = `${directive.keyword.value} is already set at ${describePlace(config, earlier, directive.span)}, which this line overrides.`;
    return {
      ...warning('repeated-setting', directive.keyword.span, message),
      related: [{ span: earlier, message: 'Overridden' }],
    };
  });
}

// In cn=config, slapd itself repeats settings on the frontend, and refuses any other repeat.
export const repeatedSettings: Lint = (config) =>
  config.format === 'slapd.conf'
    ? settingLists(config)
        .flatMap(byTarget)
        .flatMap((settings) => overridden(config, settings))
    : [];

export const repeatedReplicaIds: Lint = (config) => {
  const seen = new Map<unknown, Span>();
  return config.databases
    .flatMap((database) => settingsOf(database, syncreplGrammar))
    .flatMap(({ value: options }) => {
      const rid = findOption(options, 'rid=');
      if (!rid) return [];
      const earlier = seen.get(rid.value);
      seen.set(rid.value, earlier ?? rid.word.span);
      if (!earlier) return [];
      const message = `This rid is also used at ${describePlace(config, earlier, rid.word.span)}, so the two cannot be told apart in cookies and logs.`;
      return warning('repeated-setting', rid.word.span, message);
    });
};
