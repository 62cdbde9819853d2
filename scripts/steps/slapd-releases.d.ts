export function unpackedFolder(release: string): string;
export function availableReleases(): string[];
export function mainRelease(): string;
export function judgeEnvironment(release: string): { SLAPD_RELEASE: string; PATH: string };
