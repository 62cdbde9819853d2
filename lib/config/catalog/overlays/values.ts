// Overlays that check, sort or add values, or let them expire.
import { attribute } from '../../grammars/names';
import { duration } from '../../grammars/numbers';
import { collectGrammar, constraintGrammar, valueSortGrammar } from '../../grammars/overlays';
import { oldUniqueGrammar, uniqueBaseGrammar, uniqueUriGrammar } from '../../grammars/unique';
import { each, one, oneOf, unchecked } from '../../grammars/pieces';
import { OFF, COUNT, DN, FLAG, SWITCH, number, overlay, takes } from '../define';

const YEAR = 31_557_600;
const lifetime = (lowest: number) => takes('<time>', one(duration(lowest, YEAR)));

export const VALUE_OVERLAY_ENTRIES = [
  ...overlay('unique', [
    [
      'unique_uri',
      'olcUniqueURI',
      takes('<urls>', uniqueUriGrammar, 'whole'),
      'Attributes that must be unique, and among which entries. May begin with strict, ignore or serialize, inside the quotes.',
      { since: '2.4', repeats: 'yes', maxArgs: 2 },
    ],
    [
      'unique_base',
      'olcUniqueBase',
      { ...DN, grammar: uniqueBaseGrammar },
      'The subtree in which values must be unique. unique_uri replaced it.',
      { minArgs: 1 },
    ],
    [
      'unique_attributes',
      'olcUniqueAttribute',
      takes('<attribute>...', oldUniqueGrammar(each(attribute), 'unique_ignore'), 'each'),
      'The attributes that must be unique. unique_uri replaced it.',
    ],
    [
      'unique_ignore',
      'olcUniqueIgnore',
      takes('<attribute>...', oldUniqueGrammar(each(attribute), 'unique_attributes'), 'each'),
      'The only attributes that need not be unique. unique_uri replaced it.',
    ],
    [
      'unique_strict',
      'olcUniqueStrict',
      takes(
        'TRUE|FALSE',
        oldUniqueGrammar(
          one(
            (value, context) =>
              unchecked(oneOf('TRUE', 'FALSE'), 'slapd takes it as FALSE.')(value, context) === 'TRUE',
          ),
        ),
        'boolean',
      ),
      'Counts an empty value as one that must be unique.',
    ],
  ]),
  ...overlay('constraint', [
    [
      'constraint_attribute',
      'olcConstraintAttribute',
      takes('<attributes> <type> <value> [restrict=<url>...]', constraintGrammar),
      'Limits values by a pattern, a size, a count, a search or a set.',
      { repeats: 'yes' },
    ],
    [
      'constraint_allowempty',
      'olcConstraintAllowEmpty',
      FLAG,
      'Lets a change with no modifications pass.',
      { ...OFF, since: '2.7' },
    ],
  ]),
  ...overlay('collect', [
    [
      'collectinfo',
      'olcCollectInfo',
      takes('<dn> <attributes>', collectGrammar),
      'Gives the entries below a DN its values of these attributes.',
      { repeats: 'yes' },
    ],
  ]),
  ...overlay('valsort', [
    [
      'valsort-attr',
      'olcValSortAttr',
      takes('<attribute> <dn> <order> [<second order>]', valueSortGrammar),
      "Sorts an attribute's values in a subtree.",
      { repeats: 'yes' },
    ],
  ]),
  ...overlay('sssvlv', [
    ['sssvlv-max', 'olcSssVlvMax', COUNT, 'The most sorts at once.', { default: 'half the threads' }],
    ['sssvlv-maxkeys', 'olcSssVlvMaxKeys', COUNT, 'The most keys of one sort.', { default: '5' }],
    [
      'sssvlv-maxperconn',
      'olcSssVlvMaxPerConn',
      COUNT,
      'The most paged sorts of one connection.',
      { default: '5', liveEdit: 'anew' },
    ],
  ]),
  ...overlay('dds', [
    ['dds-state', 'olcDDSstate', SWITCH, 'Whether entries may be dynamic.', { default: 'on' }],
    [
      'dds-max-ttl',
      'olcDDSmaxTtl',
      lifetime(86_400),
      'The longest life that a client may ask for.',
      { default: '1d' },
    ],
    ['dds-min-ttl', 'olcDDSminTtl', lifetime(0), 'The shortest life that an entry gets.'],
    [
      'dds-default-ttl',
      'olcDDSdefaultTtl',
      lifetime(0),
      'The life of a new dynamic entry.',
      { default: 'dds-max-ttl' },
    ],
    [
      'dds-interval',
      'olcDDSinterval',
      takes('<time>', one(duration(1))),
      'How often expired entries are removed.',
      { default: '1h' },
    ],
    [
      'dds-tolerance',
      'olcDDStolerance',
      lifetime(0),
      'How long an entry outlives its time.',
      { default: '0' },
    ],
    [
      'dds-max-dynamicObjects',
      'olcDDSmaxDynamicObjects',
      number('<count>', 0),
      'The most dynamic entries; 0 is any number.',
      { default: '0' },
    ],
  ]),
];
