import { currentName } from '@/lib/config/catalog/names';
import { findOption } from '@/lib/config/grammars/combinators';
import { settingsOf } from '@/lib/config/model/settings';
import type { Config, Setting } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { type Finding, defineLint } from '../../lint';
import { settingLists, byTarget } from '../settings';

function describePlace(config: Config, span: Span, from: Span): string {
  const { file, line } = config.locate(span);
  return file === from.file ? `line ${line}` : `${file}, line ${line}`;
}

/** A key for what a line sets. Lines whose options merge override each other only if they name the same options. */
function keyOf({ entry, directive }: Setting): string {
  const options =
    entry.repeats === 'merges' ? directive.args.map(({ value }) => /^[^=]*=/.exec(value)?.[0]) : [];
  return [currentName(entry), ...options].join(' ').toLowerCase();
}

function overridden(config: Config, settings: readonly Setting[]): Finding[] {
  const latest = new Map<string, Setting>();
  return settings.flatMap((setting) => {
    const { entry, directive, value } = setting;
    if (value === undefined || entry.repeats === 'yes' || entry.repeats === 'ordered') return [];
    const earlier = latest.get(keyOf(setting))?.directive.span;
    latest.set(keyOf(setting), setting);
    if (!earlier) return [];
    const message = `${directive.keyword.value} is already set at ${describePlace(config, earlier, directive.span)}, which this line overrides.`;
    return {
      span: directive.keyword.span,
      message,
      related: [{ span: earlier, message: 'Overridden' }],
    };
  });
}

/** Within one entry slapd refuses a repeat. It may itself write the same value to cn=config and to the frontend. */
function overriddenByFrontend(config: Config): Finding[] {
  return (['sizelimit', 'timelimit', 'readonly'] as const).flatMap((name) => {
    const [top, frontend, ...repeats] = settingsOf(config.global, name);
    if (!top || !frontend || repeats.length > 0 || keyOf(top) !== keyOf(frontend)) return [];
    if (JSON.stringify(top.value) === JSON.stringify(frontend.value)) return [];
    const [{ keyword, span }, later] = [top.directive, frontend.directive];
    const message = `The frontend entry overrides this with ${later.rest.value}, at ${describePlace(config, later.span, span)}. Change it there.`;
    return { span: keyword.span, message, related: [{ span: later.span, message: 'In force' }] };
  });
}

function repeatedReplicaIds(config: Config): Finding[] {
  const seen = new Map<unknown, Span>();
  return config.databases
    .flatMap((database) => settingsOf(database, 'syncrepl'))
    .flatMap(({ value: options }) => {
      const rid = findOption(options, 'rid=');
      if (!rid) return [];
      const earlier = seen.get(rid.value);
      seen.set(rid.value, earlier ?? rid.word.span);
      if (!earlier) return [];
      const message = `This rid is also used at ${describePlace(config, earlier, rid.word.span)}, so the two cannot be told apart in cookies and logs.`;
      return { span: rid.word.span, message };
    });
}

export const repeatedSetting = defineLint({
  code: 'repeated-setting',
  topic: 'placement',
  title: 'A setting that a later line overrides',
  reason:
    'A later line overrides an earlier one, the frontend entry overrides the entry `cn=config`, or two `syncrepl` lines share a `rid`.',
  check({ config }) {
    const repeats =
      config.format === 'slapd.conf'
        ? settingLists(config)
            .flatMap(byTarget)
            .flatMap((settings) => overridden(config, settings))
        : overriddenByFrontend(config);
    return [...repeats, ...repeatedReplicaIds(config)];
  },
});
