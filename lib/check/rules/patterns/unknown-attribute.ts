import { LOADER_CODES } from '@/lib/config/codes';
import { adviceOnDefiners } from '@/lib/config/grammars/names';
import { filterItems } from '@/lib/ldap/filter/filter';
import { defineLint } from '../../lint';
import { walkSelectors } from './selectors';

export const unknownAttribute = defineLint({
  code: 'unknown-attribute',
  ...LOADER_CODES['unknown-attribute'],
  walk: walkSelectors,
  check(selector, { config }) {
    if (selector.kind !== 'filter') return [];
    const { filter, span } = selector.filter;
    const unknown = filterItems(filter).find(
      ({ attribute }) => attribute && !config.schema.describe(attribute),
    );
    if (!unknown?.attribute || (config.assumedSchemas && adviceOnDefiners(unknown.attribute, config.release)))
      return [];
    const message = `The schema has no attribute "${unknown.attribute}", so that part of the filter matches no entry.`;
    return [{ span, message }];
  },
});
