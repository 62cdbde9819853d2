// Adds and deletes the values of one attribute, with slapd's rules for `{n}`.
import { type ConfigValue, valueText } from '@/lib/config/meaning/values';
import { fromJsonValue, toJsonValue } from '@/lib/ldap/json-value';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigNode } from '../../model/tree';
import { shownValue } from '../../render/wording';
import type { ConfigState } from '../config-state';
import type { ConfigRequest } from '../request';
import { writtenOutDefault } from '../start/converted-defaults';
import { type CheckedAttribute, type SentValue, matchKey } from './sent-values';

export function newItem(state: ConfigState, request: ConfigRequest, { value, line }: SentValue): ConfigValue {
  const item = { value: toJsonValue(value) };
  state.sources.set(item, request.spanOf(line));
  return item;
}

/** slapd reads a `{n}` with a leading zero as octal. NaN if it cannot read it. */
export function positionOf(index: string): number {
  if (index.startsWith('-')) return Infinity;
  return /^ *(0[0-7]*|[1-9]\d*)$/.test(index) ? parseInt(index, /^ *0/.test(index) ? 8 : 10) : NaN;
}

export class ValueList {
  constructor(
    private readonly state: ConfigState,
    private readonly request: ConfigRequest,
    private readonly node: ConfigNode,
    private readonly sent: CheckedAttribute,
  ) {}

  private get items(): readonly ConfigValue[] {
    return this.node.items(this.sent.attribute);
  }

  private spellingsOf(item: ConfigValue): ConfigValue['value'][] {
    const { respelled, takesOwnSpelling } = this.state.start;
    const shown = respelled?.get(item);
    return shown === undefined ? [item.value] : takesOwnSpelling ? [shown, item.value] : [shown];
  }

  private isSame(held: ConfigValue['value'], { value }: SentValue): boolean {
    const { description } = this.sent;
    const { schema } = this.state;
    return matchKey(description, fromJsonValue(held), schema) === matchKey(description, value, schema);
  }

  /** A value with a `{n}` matches only at that position, and a `{n}` alone matches whatever is there. */
  private find(given: SentValue): number {
    return this.items.findIndex(
      (item, at) =>
        (given.index ?? String(at)) === String(at) &&
        (given.value === '' || this.spellingsOf(item).some((held) => this.isSame(held, given))),
    );
  }

  /** Says so if the value is not in the text, where the reader would look for it in vain. */
  originOf(item: ConfigValue | undefined): string {
    return item && this.state.start.implied?.has(item)
      ? ` slapd writes ${shownValue(this.sent.attribute, item)} there by itself as it creates the entry.`
      : '';
  }

  private requireEquality(): void {
    const { description, opening, operation, name } = this.sent;
    if (description.type.equality?.matches) return;
    const { request } = this;
    request.refuse(
      RESULT.inappropriateMatching,
      opening,
      operation === 'add'
        ? `${name} is set already, and slapd cannot compare its values. Use \`replace:\`.${this.originOf(this.items[0])}`
        : `slapd cannot compare the values of ${name}. Delete it without a value, or use \`replace:\`.`,
      operation === 'add' ? request.rewriting(opening, `replace: ${name}`) : undefined,
    );
  }

  add(): void {
    const { request, state, sent } = this;
    const items = [...this.items];
    if (items.length > 0) this.requireEquality();
    const canReplace =
      sent.description.type.singleValue && this.node.entryOf(sent.attribute)?.live !== 'add-only';
    for (const given of sent.values) {
      const held = items[this.find(given)];
      if (!held) continue;
      request.refuse(
        RESULT.attributeOrValueExists,
        given.line,
        `${sent.name} has this value already, so the whole record fails. Leave the value out${canReplace ? ', or use `replace:`' : ''}.${this.originOf(held)}`,
        canReplace ? request.rewriting(sent.opening, `replace: ${sent.name}`) : undefined,
      );
    }
    for (const given of sent.values) {
      const position = given.index === undefined ? items.length : positionOf(given.index);
      if (
        Number.isNaN(position) ||
        (sent.description.type.ordered && given.index === undefined && String(given.value).startsWith('{'))
      )
        request.refuse(
          RESULT.other,
          given.line,
          'A value that starts with `{` must start with its position, such as `{0}`.',
        );
      items.splice(position, 0, newItem(state, request, given));
    }
    this.node.set(sent.attribute, items);
  }

  private whyMissing(given: SentValue): string {
    const { items, sent } = this;
    const { name, attribute, description } = sent;
    const shownAt = (at: number): string => {
      const [value = ''] = items[at] ? this.spellingsOf(items[at]) : [];
      return `${description.type.ordered ? `{${at}}` : ''}${shownValue(attribute, { value })}`;
    };
    const position = Number(given.index);
    if (position >= items.length)
      return `${name} has no value {${given.index}}: the last is {${items.length - 1}}. After each delete, the later values move up.`;
    const elsewhere = given.value === '' ? -1 : this.find({ ...given, index: undefined });
    if (elsewhere >= 0) return `This value of ${name} stands at {${elsewhere}}, not at {${given.index}}.`;
    const asWritten = items.findIndex(({ value }) => this.isSame(value, given));
    if (asWritten >= 0)
      return `slapd respells this value as it converts a slapd.conf, so it must be deleted as ${shownAt(asWritten)}`;
    const advice = description.type.ordered ? ' Its `{n}` alone deletes a value, whatever its text.' : '';
    const held = items[position] ? [position] : [...items.keys()].slice(0, 8);
    const isShort = held.every((at) => valueText(items[at] ?? { value: '' }).length < 300);
    return `${name} has no such value: the text must match but for case and spacing.${advice}${isShort ? ` It has: ${held.map(shownAt).join('; ')}` : ''}`;
  }

  /** A text that was pulled from a server leaves out the defaults that the server has written out. */
  private assumeDefault(): void {
    const { node, sent } = this;
    if (!this.state.start.takesOwnSpelling || node.get(sent.attribute)) return;
    node.set(sent.attribute, writtenOutDefault(node, sent.attribute));
  }

  delete(): void {
    this.assumeDefault();
    const { request, sent, node, items } = this;
    const { name, values, opening } = sent;
    if (values.length > 0) this.requireEquality();
    if (items.length === 0)
      request.refuse(
        RESULT.noSuchAttribute,
        opening,
        `${node.dn} has no ${name} to delete.${sent.operation === 'replace' ? ' Unlike other entries, cn=config refuses an empty `replace:` then.' : ''}`,
      );
    const positions = values.map((given) => {
      const at = this.find(given);
      return at < 0 ? request.refuse(RESULT.noSuchAttribute, given.line, this.whyMissing(given)) : at;
    });
    node.set(sent.attribute, values.length === 0 ? [] : items.filter((_, at) => !positions.includes(at)));
  }
}
