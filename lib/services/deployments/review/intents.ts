// Turns each kind of change request into an `Intent`, from which a plan is made.
import * as z from 'zod';
import { entriesNamed } from '@/lib/config/catalog/catalog';
import { attributeFromInput } from '@/lib/config/catalog/names';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { findNode, toTree } from '@/lib/plan/model/tree';
import { planEdit, planRestore } from '@/lib/plan/plan';
import { withoutChange } from '@/lib/plan/target/revert';
import type { Plan, ServerConfig, Session, ValueEdit } from '@/lib/plan/types';
import type { DeploymentKind } from '@/lib/store/generated/client';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { ServiceError } from '../../errors';
import { readRevision } from '../../workspaces/revisions';
import { validateAndEncodeFiles, snapshotInput } from '../../workspaces/snapshot-input';
import { readWorkspace } from '../../workspaces/workspaces';
import { readInstance, type ConnectedSlapd } from '../connected-slapd';
import { unsealConfig } from '../sealed';

export const textChange = z.object({
  kind: z.literal('text'),
  baseRevision: z.int().positive().describe('The newest revision that the author has seen.'),
  draft: snapshotInput.optional().describe('Without it, that revision is taken.'),
});
export const revisionChange = z.object({ kind: z.literal('revision'), number: z.int().positive() });
export const deploymentChange = z.object({ kind: z.literal('deployment'), id: z.int().positive() });

const linkedWorkspace = z
  .string()
  .optional()
  .describe('The linked workspace whose revisions are meant. By default, the one that follows the server.');

export const changeRequest = z.discriminatedUnion('kind', [
  textChange.extend({ workspaceId: z.string() }),
  revisionChange.extend({ workspaceId: linkedWorkspace }),
  deploymentChange.extend({
    workspaceId: linkedWorkspace,
    keepLater: z.boolean().optional().describe('Keeps later changes to other settings.'),
  }),
  z.object({ kind: z.literal('drift') }),
  z.object({
    kind: z.literal('value'),
    dn: z.string(),
    attribute: z.string().describe('Such as `olcDbIndex`, or its directive, `index`.'),
    index: z.int().nonnegative().optional(),
    value: z.string().optional(),
    position: z.int().nonnegative().optional().describe('Where an ordered value stands afterwards.'),
    fingerprint: z.string().optional().describe('Of the cn=config in which `dn` and `index` were seen.'),
  }),
]);
export type TextChange = Omit<z.infer<typeof textChange>, 'draft'> & { readonly draft?: Snapshot };
export type ChangeRequest =
  Exclude<z.infer<typeof changeRequest>, { kind: 'text' }> | (TextChange & { workspaceId: string });

interface TextGoal {
  load(release: Release): Config;
  readonly snapshot?: Snapshot;
  readonly follows?: number;
}

export interface Intent {
  readonly kind: DeploymentKind;
  readonly message: string;
  readonly goal: TextGoal | ((now: ServerConfig, session: Session) => Plan);
  /** Where the result is recorded, if not in the workspace that follows the server. */
  readonly workspaceId?: string;
  /** The revision whose comments and layout the result gets. */
  readonly layout?: number;
  /** The deployment that it rolls back. */
  readonly undoes?: number;
  /** The fingerprint of the cn=config that the author saw. */
  readonly fingerprint?: string;
}

function textGoal({ files, mainPath, release }: Snapshot, follows?: number): TextGoal {
  return {
    follows,
    snapshot: { files, mainPath, release },
    load: (actual) => loadConfigFromFiles(files, mainPath, actual),
  };
}

function restoreGoal(earlier: ServerConfig): Intent['goal'] {
  return (now, session) => planRestore(now, earlier, session);
}

/** The files that a text change asks for. It throws if somebody has saved since the author's base revision. */
export async function snapshotOfChange(
  caller: ConnectedSlapd['caller'],
  workspaceId: string,
  { baseRevision, draft }: TextChange,
): Promise<Snapshot> {
  const { db } = caller.context;
  const { head } = await readWorkspace(db, workspaceId);
  if (head.number !== baseRevision)
    throw new ServiceError(
      'conflict',
      `The workspace has moved on to revision ${head.number}: “${head.message}”. Save your draft in the editor, which joins the two.`,
    );
  if (draft) validateAndEncodeFiles(draft);
  return draft ?? readRevision(db, workspaceId, baseRevision);
}

async function requireLinked(slapd: ConnectedSlapd, workspaceId: string | undefined): Promise<void> {
  const isLinked =
    workspaceId === undefined ||
    workspaceId === (await readInstance(slapd)).workspaceId ||
    (workspaceId === slapd.server?.workspaceId && !slapd.server.sandbox);
  if (!isLinked) throw new ServiceError('conflict', `This workspace is not linked to ${slapd.name}.`);
}

async function textIntent(
  slapd: ConnectedSlapd,
  wanted: Extract<ChangeRequest, { kind: 'text' }>,
): Promise<Intent> {
  const { workspaceId, baseRevision, draft } = wanted;
  const goal = textGoal(await snapshotOfChange(slapd.caller, workspaceId, wanted), baseRevision);
  return {
    kind: 'apply',
    workspaceId,
    goal,
    message: draft ? 'Apply a draft' : `Apply revision ${baseRevision}`,
  };
}

async function deploymentIntent(
  slapd: ConnectedSlapd,
  { id, keepLater, workspaceId }: Extract<ChangeRequest, { kind: 'deployment' }>,
): Promise<Intent> {
  const { context } = slapd.caller;
  const row = await context.db.deployment.findFirst({ where: { id, instanceId: slapd.instanceId } });
  if (!row)
    throw new ServiceError('not-found', `Deployment ${id} was not made to the server at ${slapd.name}.`);
  const before = unsealConfig(context, row.before);
  const isSameWorkspace = row.workspaceId === (workspaceId ?? (await readInstance(slapd)).workspaceId);
  const undoGoal: Intent['goal'] = (now, session) => {
    const result = withoutChange({ before, now, after: unsealConfig(context, row.after) });
    if ('target' in result) return planRestore(now, result.target, session);
    throw new ServiceError(
      'conflict',
      `Deployment ${id} cannot be taken back alone, since that would also undo a later change to ${result.clash}.`,
    );
  };
  const rollback = { kind: 'rollback', workspaceId, undoes: id } as const;
  if (keepLater) return { ...rollback, message: `Take back deployment ${id}`, goal: undoGoal };
  return {
    ...rollback,
    message: `Roll back to before deployment ${id}`,
    goal: restoreGoal(before),
    layout: (isSameWorkspace ? row.revisionBefore : null) ?? undefined,
  };
}

/** Prefers the exact values that a deployment stored for that revision to the revision's text. */
async function revisionIntent(
  slapd: ConnectedSlapd,
  wanted: Extract<ChangeRequest, { kind: 'revision' }>,
): Promise<Intent> {
  const { context } = slapd.caller;
  const { number, workspaceId = (await readInstance(slapd)).workspaceId } = wanted;
  if (workspaceId === null) throw new ServiceError('conflict', `Pull ${slapd.name} into a workspace first.`);
  const revision = await readRevision(context.db, workspaceId, number);
  const row = await context.db.deployment.findFirst({
    where: {
      ...{ instanceId: slapd.instanceId, workspaceId },
      // The values of a deployment lack its held steps until those have run.
      OR: [
        { revisionBefore: number },
        { revisionAfter: number, OR: [{ heldFrom: null }, { state: 'applied' }] },
      ],
    },
  });
  const exact = row && unsealConfig(context, row.revisionBefore === number ? row.before : row.after);
  return {
    kind: 'rollback',
    message: `Roll back to revision ${number}`,
    goal: exact ? restoreGoal(exact) : { ...textGoal(revision), snapshot: undefined },
    workspaceId: wanted.workspaceId,
    layout: number,
  };
}

async function driftIntent(slapd: ConnectedSlapd): Promise<Intent> {
  const { known, knownRevision, workspaceId } = await readInstance(slapd);
  if (known === null)
    throw new ServiceError('conflict', `${slapd.name} was never pulled, so it has no drift.`);
  return {
    kind: 'rollback',
    message: 'Revert the drift',
    goal: restoreGoal(unsealConfig(slapd.caller.context, known)),
    layout: (workspaceId === null ? null : knownRevision) ?? undefined,
  };
}

/** Accepts a directive's name in place of an attribute. Which attribute it means depends on the entry. */
function resolveAttribute(now: ServerConfig, edit: ValueEdit): ValueEdit {
  const node = findNode(toTree(now), edit.dn);
  if (!node || node.entryOf(attributeFromInput(edit.attribute))) return edit;
  const entry = entriesNamed(edit.attribute).find((each) => each.attribute && node.entryOf(each.attribute));
  return { ...edit, attribute: entry?.attribute ?? edit.attribute };
}

export async function intentOf(slapd: ConnectedSlapd, wanted: ChangeRequest): Promise<Intent> {
  if ('workspaceId' in wanted) await requireLinked(slapd, wanted.workspaceId);
  switch (wanted.kind) {
    case 'text':
      return textIntent(slapd, wanted);
    case 'deployment':
      return deploymentIntent(slapd, wanted);
    case 'revision':
      return revisionIntent(slapd, wanted);
    case 'drift':
      return driftIntent(slapd);
    case 'value':
      return {
        kind: 'apply',
        message: `Change ${wanted.attribute}`.slice(0, 100),
        goal: (now, session) => planEdit(now, resolveAttribute(now, wanted), session),
        fingerprint: wanted.fingerprint,
      };
  }
}
