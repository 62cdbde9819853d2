// Rebases an edit onto a newer cn=config. An edit names its entry and value by position, and others' changes may
// move both.
import type { TreeNode, TreeSetting } from '@/lib/plan/types';

/** An edit of one value. Without `setting` it adds a setting, and without `index` it adds a value. */
export interface ValueTask {
  readonly setting?: TreeSetting;
  readonly index?: number;
  readonly removes?: boolean;
  /** Where an ordered value stands afterwards. By default it keeps its place, and a new one goes last. */
  readonly position?: number;
}

export function flatten(node: TreeNode): TreeNode[] {
  return [node, ...node.children.flatMap(flatten)];
}

/** The same entry in a later tree, whatever its number is now. */
export function findSameNode(seen: TreeNode, now: TreeNode, dn: string): TreeNode | undefined {
  if (seen.dn === dn) return now;
  const child = seen.children.find((each) => dn === each.dn || dn.endsWith(`,${each.dn}`));
  const sameTitledIn = ({ children }: TreeNode): TreeNode[] =>
    children.filter(({ kind, title }) => kind === child?.kind && title === child.title);
  const [earlier, later] = [sameTitledIn(seen), sameTitledIn(now)];
  const match = child && earlier.length === later.length ? later[earlier.indexOf(child)] : undefined;
  return child && match && findSameNode(child, match, dn);
}

function textsOf(setting: TreeSetting | undefined): string[] {
  return setting?.values.map(({ text }) => text) ?? [];
}

/** Undefined if the value is gone, or cannot be told from another. */
function findSameValue(seen: readonly string[], now: readonly string[], index: number): number | undefined {
  if (seen.join('\n') === now.join('\n')) return index;
  const text = seen[index] ?? '';
  const isUnique = (texts: readonly string[]): boolean => texts.filter((each) => each === text).length === 1;
  return isUnique(seen) && isUnique(now) ? now.indexOf(text) : undefined;
}

/** The same task on the entry as it is now. Undefined if its value, or the one that it goes before, has changed. */
export function rebaseTask(task: ValueTask, node: TreeNode): ValueTask | undefined {
  if (!task.setting) return task;
  const setting = node.settings.find(({ attribute }) => attribute === task.setting?.attribute);
  const [seen, now] = [textsOf(task.setting), textsOf(setting)];
  const moved = { removes: task.removes, setting: setting ?? { ...task.setting, values: [] } };
  if (!task.setting.isMultiple) {
    if (setting) return { ...moved, index: 0 };
    return task.removes ? undefined : moved;
  }
  const index = task.index === undefined ? undefined : findSameValue(seen, now, task.index);
  if (task.index !== undefined && index === undefined) return undefined;
  if (task.position === undefined || task.position === task.index) return { ...moved, index };
  const seenOthers = seen.filter((_, at) => at !== task.index);
  const others = now.filter((_, at) => at !== index);
  const position =
    task.position === seenOthers.length ? others.length : findSameValue(seenOthers, others, task.position);
  return position === undefined ? undefined : { ...moved, index, position };
}
