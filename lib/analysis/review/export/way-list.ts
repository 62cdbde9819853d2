import type { Way } from '../ways/types';

export interface OpenWay {
  readonly way: Way;
  /** The longer ways that begin with it, and are not accepted. */
  readonly leadsOnTo: readonly Way[];
}

export interface WayList {
  readonly open: readonly OpenWay[];
  readonly accepted: readonly Way[];
}

/** The ways that are not accepted, less those that only continue another of them. */
export function openWays(paths: readonly Way[]): Way[] {
  const open = paths.filter(({ accepted }) => !accepted);
  const ids = new Set(open.map(({ id }) => id));
  return open.filter(({ continues }) => !continues || !ids.has(continues));
}

/** Sorts the ways as a reader meets them. Each appears once. */
export function listWays(paths: readonly Way[]): WayList {
  const byId = new Map(paths.map((way) => [way.id, way]));
  const open = new Map(openWays(paths).map((way) => [way, [] as Way[]]));
  const shorter = ({ continues }: Way): Way | undefined => byId.get(continues ?? '');
  for (const way of paths.filter((each) => !each.accepted && !open.has(each))) {
    let start = shorter(way);
    while (start && !open.has(start)) start = shorter(start);
    if (start) open.get(start)?.push(way);
    else open.set(way, []);
  }
  return {
    open: [...open].map(([way, leadsOnTo]) => ({ way, leadsOnTo })),
    accepted: paths.filter(({ accepted }) => accepted),
  };
}
