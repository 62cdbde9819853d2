// Overlays that check, sort or add values, or let them expire.
import { one } from '../../grammars/combinators';
import { duration } from '../../grammars/numbers';
import { constraintGrammar } from '../../grammars/constraint';
import { collectGrammar, valueSortGrammar } from '../../grammars/overlays';
import {
  uniqueAttributesGrammar,
  uniqueBaseGrammar,
  uniqueIgnoreGrammar,
  uniqueStrictGrammar,
  uniqueUriGrammar,
} from '../../grammars/unique';
import * as normal from '../../meaning/normal-forms';
import { OFF, COUNT, DN, FLAG, SWITCH, number, overlay, takes } from '../define';

const YEAR = 31_557_600;
const lifetime = (lowest: number) => takes('<time>', one(duration(lowest, YEAR)));

export const VALUE_OVERLAY_DIRECTIVES = [
  overlay('unique', [
    [
      'unique_uri',
      'olcUniqueURI',
      takes('<urls>', uniqueUriGrammar, 'whole'),
      'Attributes that must be unique, and among which entries. May begin with strict, ignore or serialize, inside the quotes.',
      { since: '2.4', repeats: 'yes', maxArgs: 2, inSandbox: true },
    ],
    [
      'unique_base',
      'olcUniqueBase',
      { ...DN, grammar: uniqueBaseGrammar },
      'The subtree in which values must be unique. unique_uri replaced it.',
      { minArgs: 1, inSandbox: true },
    ],
    [
      'unique_attributes',
      'olcUniqueAttribute',
      takes('<attribute>...', uniqueAttributesGrammar, 'each'),
      'The attributes that must be unique. unique_uri replaced it.',
      { inSandbox: true, normalForm: normal.NAME_SETS },
    ],
    [
      'unique_ignore',
      'olcUniqueIgnore',
      takes('<attribute>...', uniqueIgnoreGrammar, 'each'),
      'The only attributes that need not be unique. unique_uri replaced it.',
      { inSandbox: true, normalForm: normal.NAME_SETS },
    ],
    [
      'unique_strict',
      'olcUniqueStrict',
      takes('TRUE|FALSE', uniqueStrictGrammar, 'boolean'),
      'Counts an empty value as one that must be unique.',
      { inSandbox: true },
    ],
  ]),
  overlay('constraint', [
    [
      'constraint_attribute',
      'olcConstraintAttribute',
      takes('<attributes> <type> <value> [restrict=<url>...]', constraintGrammar),
      'Limits values by a pattern, a size, a count, a search or a set.',
      { repeats: 'yes', inSandbox: true, normalForm: normal.CONSTRAINT },
    ],
    [
      'constraint_allowempty',
      'olcConstraintAllowEmpty',
      FLAG,
      'Lets a change with no modifications pass.',
      { ...OFF, since: '2.7' },
    ],
  ]),
  overlay('collect', [
    [
      'collectinfo',
      'olcCollectInfo',
      takes('<dn> <attributes>', collectGrammar),
      'Gives the entries below a DN its values of these attributes.',
      { repeats: 'yes', inSandbox: true, normalForm: normal.COLLECT_INFO },
    ],
  ]),
  overlay('valsort', [
    [
      'valsort-attr',
      'olcValSortAttr',
      takes('<attribute> <dn> <order> [<second order>]', valueSortGrammar),
      "Sorts an attribute's values in a subtree.",
      { repeats: 'yes', inSandbox: true, normalForm: normal.VALUE_SORT },
    ],
  ]),
  overlay('sssvlv', [
    [
      'sssvlv-max',
      'olcSssVlvMax',
      COUNT,
      'The most sorts at once.',
      { default: 'half the threads', onDeleteUntil: ['2.4', 'restart'] },
    ],
    [
      'sssvlv-maxkeys',
      'olcSssVlvMaxKeys',
      COUNT,
      'The most keys of one sort.',
      { default: '5', onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'sssvlv-maxperconn',
      'olcSssVlvMaxPerConn',
      COUNT,
      'The most paged sorts of one connection.',
      { default: '5', liveEdit: 'on-create' },
    ],
  ]),
  overlay('dds', [
    ['dds-state', 'olcDDSstate', SWITCH, 'Whether entries may be dynamic.', { default: 'on' }],
    [
      'dds-max-ttl',
      'olcDDSmaxTtl',
      lifetime(86_400),
      'The longest life that a client may ask for.',
      { default: '1d', onDelete: 'default-first', normalForm: normal.TIMES },
    ],
    [
      'dds-min-ttl',
      'olcDDSminTtl',
      lifetime(0),
      'The shortest life that an entry gets.',
      { normalForm: normal.TIMES },
    ],
    [
      'dds-default-ttl',
      'olcDDSdefaultTtl',
      lifetime(0),
      'The life of a new dynamic entry.',
      { default: 'dds-max-ttl', normalForm: normal.TIMES },
    ],
    [
      'dds-interval',
      'olcDDSinterval',
      takes('<time>', one(duration(1))),
      'How often expired entries are removed.',
      { default: '1h', normalForm: normal.TIMES },
    ],
    [
      'dds-tolerance',
      'olcDDStolerance',
      lifetime(0),
      'How long an entry outlives its time.',
      { default: '0', normalForm: normal.TIMES },
    ],
    [
      'dds-max-dynamicObjects',
      'olcDDSmaxDynamicObjects',
      number('<count>', 0),
      'The most dynamic entries; 0 is any number.',
      { default: '0' },
    ],
  ]),
] as const;
