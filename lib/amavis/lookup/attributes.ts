// The attributes that amavis takes from an entry, and how it reads each.

type Kind = 'flag' | 'number' | 'text' | 'list';

const NAMES: Readonly<Record<Kind, string>> = {
  number: `SpamTagLevel SpamTag2Level SpamKillLevel SpamDsnCutoffLevel SpamQuarantineCutoffLevel MessageSizeLimit`,
  flag: `Local SpamLover VirusLover UncheckedLover BannedFilesLover BadHeaderLover BypassSpamChecks BypassVirusChecks
    BypassBannedChecks BypassHeaderChecks WarnVirusRecip WarnBannedRecip WarnBadHeaderRecip SpamModifiesSubj`,
  list: `WhitelistSender BlacklistSender`,
  text: `BannedRuleNames SpamSubjectTag SpamSubjectTag2 SpamQuarantineTo VirusQuarantineTo BannedQuarantineTo
    UncheckedQuarantineTo BadHeaderQuarantineTo CleanQuarantineTo ArchiveQuarantineTo AddrExtensionSpam
    AddrExtensionVirus AddrExtensionBanned AddrExtensionBadHeader SpamAdmin VirusAdmin NewVirusAdmin BannedAdmin
    BadHeaderAdmin DisclaimerOptions ForwardMethod SaUserConf SaUserName`,
};

export const POLICY_ATTRIBUTES: ReadonlyMap<string, Kind> = new Map(
  Object.entries(NAMES).flatMap(([kind, names]) =>
    names.split(/\s+/).map((name) => [`amavis${name}`, kind as Kind] as const),
  ),
);

/** amavis's schema has these attributes, but amavis 2.13 never reads them from an entry. */
export const UNREAD_ATTRIBUTES = ['amavisSpamTag3Level', 'amavisSpamSubjectTag3'];

const LEADING_NUMBER = /^\s*[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?|nan)/i;

/** Perl takes the number that a text starts with, or else 0. */
export function perlNumber(text: string): { value: number; isAllNumeric: boolean } {
  const [number = ''] = LEADING_NUMBER.exec(text) ?? [];
  return {
    value: Number(number.replace(/inf\w*/i, 'Infinity')),
    isAllNumeric: number !== '' && text.slice(number.length).trim() === '',
  };
}
