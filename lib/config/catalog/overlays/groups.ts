// Overlays that keep groups and references.
import { sequence, withLineCheck } from '../../grammars/combinators';
import { attribute, urlAttribute } from '../../grammars/names';
import { dynamicListGrammar } from '../../grammars/dynlist';
import { resultCodeGrammar } from '../../grammars/overlays';
import * as normal from '../../meaning/normal-forms';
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

export const GROUP_OVERLAY_DIRECTIVES = [
  overlay('memberof', [
    [
      'memberof-group-oc',
      'olcMemberOfGroupOC',
      CLASS,
      'The class of the groups that are followed.',
      { default: 'groupOfNames', inSandbox: true, normalForm: normal.SCHEMA_NAMES },
    ],
    [
      'memberof-member-ad',
      'olcMemberOfMemberAD',
      DN_ATTRIBUTE,
      "The attribute that lists a group's members.",
      { default: 'member', inSandbox: true, normalForm: normal.SCHEMA_NAMES },
    ],
    [
      'memberof-memberof-ad',
      'olcMemberOfMemberOfAD',
      DN_ATTRIBUTE,
      "The attribute that lists a member's groups.",
      { default: 'memberOf', inSandbox: true, normalForm: normal.SCHEMA_NAMES },
    ],
    [
      'memberof-dn',
      'olcMemberOfDN',
      DN,
      "The modifiersName of the overlay's own changes.",
      { default: 'the rootdn', inSandbox: true },
    ],
    [
      'memberof-dangling',
      'olcMemberOfDangling',
      choice('ignore', 'drop', 'error'),
      'What happens to a member that does not exist.',
      { default: 'ignore', inSandbox: true },
    ],
    [
      'memberof-dangling-error',
      'olcMemberOfDanglingError',
      takes('<result code>', resultCodeGrammar),
      'The result when such a member is refused.',
      { default: 'constraintViolation', inSandbox: true },
    ],
    [
      'memberof-refint',
      'olcMemberOfRefInt',
      SWITCH,
      'Updates groups when a member is renamed or deleted.',
      { ...OFF, inSandbox: true },
    ],
    [
      'memberof-addcheck',
      'olcMemberOfAddCheck',
      {
        ...SWITCH,
        grammar: withLineCheck(
          SWITCH.grammar,
          (isOn, { database }) =>
            isOn &&
            !database &&
            'A global memberof overlay cannot check new entries. Put the overlay in a database.',
          'wrong-section',
        ),
      },
      'Looks for groups that already list a new entry.',
      { ...OFF, since: '2.6', inSandbox: true },
    ],
  ]),
  overlay('refint', [
    [
      'refint_attributes',
      'olcRefintAttribute',
      ATTRIBUTES,
      'The attributes whose DNs follow renames and deletions.',
      { inSandbox: true, normalForm: normal.NAME_SETS },
    ],
    [
      'refint_nothing',
      'olcRefintNothing',
      DN,
      'The DN put in when the last value would go.',
      { inSandbox: true },
    ],
    [
      'refint_modifiersName',
      'olcRefintModifiersName',
      DN,
      "The modifiersName of the overlay's own changes.",
      { since: '2.4', liveEdit: 'on-create', inSandbox: true },
    ],
  ]),
  overlay('dynlist', [
    [
      'dynlist-attrset',
      'olcDynListAttrSet olcDlAttrSet',
      takes('<class> [<url>] <URL attribute> [<member attribute>...]', dynamicListGrammar),
      'Fills entries of a class with what their URLs find.',
      { repeats: 'ordered', inSandbox: true, attributeRenamedIn: '2.5', normalForm: normal.NAMES_OR_URLS },
    ],
    [
      'dynlist-attrpair attrpair',
      '',
      takes(PAIR, sequence(attribute, urlAttribute)),
      'A dynamic group of class groupOfURLs. dynlist-attrset replaced it.',
      { repeats: 'yes', inSandbox: true },
    ],
    [
      'dynlist-simple',
      'olcDynListSimple',
      FLAG,
      'Expands lists only, without the work that memberOf needs.',
      { ...OFF, since: '2.6', inSandbox: true },
    ],
  ]),
  overlay('dyngroup', [
    [
      'attrpair',
      'olcDynGroupAttrPair olcDGAttrPair',
      takes(PAIR, sequence(attribute, attribute)),
      'Answers compares on the first attribute from the URLs in the second.',
      { repeats: 'yes', inSandbox: true, attributeRenamedIn: '2.5', normalForm: normal.SCHEMA_NAMES },
    ],
  ]),
  overlay('nestgroup', [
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
] as const;
