// Overlays that keep groups and references.
import { attribute, urlAttribute } from '../../grammars/names';
import { dynamicListGrammar, resultCodeGrammar } from '../../grammars/overlays';
import { sequence } from '../../grammars/pieces';
import {
  ATTRIBUTES,
  CLASS,
  DN_ATTRIBUTE,
  OFF,
  DN,
  FLAG,
  SWITCH,
  choice,
  choices,
  overlay,
  takes,
} from '../define';

const PAIR = '<member attribute> <URL attribute>';

export const GROUP_OVERLAY_ENTRIES = [
  ...overlay('memberof', [
    [
      'memberof-group-oc',
      'olcMemberOfGroupOC',
      CLASS,
      'The class of the groups that are followed.',
      { default: 'groupOfNames' },
    ],
    [
      'memberof-member-ad',
      'olcMemberOfMemberAD',
      DN_ATTRIBUTE,
      "The attribute that lists a group's members.",
      { default: 'member' },
    ],
    [
      'memberof-memberof-ad',
      'olcMemberOfMemberOfAD',
      DN_ATTRIBUTE,
      "The attribute that lists a member's groups.",
      { default: 'memberOf' },
    ],
    [
      'memberof-dn',
      'olcMemberOfDN',
      DN,
      "The modifiersName of the overlay's own changes.",
      { default: 'the rootdn' },
    ],
    [
      'memberof-dangling',
      'olcMemberOfDangling',
      choice('ignore', 'drop', 'error'),
      'What happens to a member that does not exist.',
      { default: 'ignore' },
    ],
    [
      'memberof-dangling-error',
      'olcMemberOfDanglingError',
      takes('<result code>', resultCodeGrammar),
      'The result when such a member is refused.',
      { default: 'constraintViolation' },
    ],
    [
      'memberof-refint',
      'olcMemberOfRefInt',
      SWITCH,
      'Updates groups when a member is renamed or deleted.',
      OFF,
    ],
    [
      'memberof-addcheck',
      'olcMemberOfAddCheck',
      SWITCH,
      'Looks for groups that already list a new entry.',
      { ...OFF, since: '2.6' },
    ],
  ]),
  ...overlay('refint', [
    [
      'refint_attributes',
      'olcRefintAttribute',
      ATTRIBUTES,
      'The attributes whose DNs follow renames and deletions.',
    ],
    ['refint_nothing', 'olcRefintNothing', DN, 'The DN put in when the last value would go.'],
    [
      'refint_modifiersName',
      'olcRefintModifiersName',
      DN,
      "The modifiersName of the overlay's own changes.",
      { since: '2.4', liveEdit: 'anew' },
    ],
  ]),
  ...overlay('dynlist', [
    [
      'dynlist-attrset',
      'olcDynListAttrSet olcDlAttrSet',
      takes('<class> [<url>] <URL attribute> [<member attribute>...]', dynamicListGrammar),
      'Fills entries of a class with what their URLs find.',
      { repeats: 'ordered' },
    ],
    [
      'dynlist-attrpair attrpair',
      '',
      takes(PAIR, sequence(attribute, urlAttribute)),
      'A dynamic group of class groupOfURLs. dynlist-attrset replaced it.',
      { repeats: 'yes' },
    ],
    [
      'dynlist-simple',
      'olcDynListSimple',
      FLAG,
      'Expands lists only, without the work that memberOf needs.',
      { ...OFF, since: '2.6' },
    ],
  ]),
  ...overlay('dyngroup', [
    [
      'attrpair',
      'olcDynGroupAttrPair olcDGAttrPair',
      takes(PAIR, sequence(attribute, attribute)),
      'Answers compares on the first attribute from the URLs in the second.',
      { repeats: 'yes' },
    ],
  ]),
  ...overlay('nestgroup', [
    ['nestgroup-base', 'olcNestGroupBase', DN, 'A subtree that holds groups.', { repeats: 'yes' }],
    [
      'nestgroup-member',
      'olcNestGroupMember',
      DN_ATTRIBUTE,
      "The attribute that lists a group's members.",
      { default: 'member' },
    ],
    [
      'nestgroup-memberof',
      'olcNestGroupMemberOf',
      DN_ATTRIBUTE,
      "The attribute that lists a member's groups.",
      { default: 'memberOf' },
    ],
    [
      'nestgroup-flags',
      'olcNestGroupFlags',
      choices('<flag>', 'member-values', 'member-filter', 'memberof-values', 'memberof-filter'),
      'Whether nesting counts in values, in filters or in both.',
    ],
  ]),
];
