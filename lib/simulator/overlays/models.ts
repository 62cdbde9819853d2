// The model of each overlay, and a database's stack of them.
import type { Overlay } from '@/lib/config/model/types';
import type { SimulatedDatabase } from '../simulated-server';
import { collect } from './collect';
import { constraint } from './constraint';
import { dyngroup } from './dyngroup';
import { dynlist } from './dynlist';
import {
  type DatabaseSearch,
  type OverlayHooks,
  OverlayInstance,
  type OverlayModel,
  type RequestHooks,
} from './hooks';
import { lastbind } from './lastbind';
import { memberof } from './memberof';
import { nestgroup } from './nestgroup';
import { ppolicy } from './ppolicy';
import { refint } from './refint';
import { unique } from './unique';
import { unmodelled } from './unmodelled';
import { valsort } from './valsort';

const NO_EFFECT: OverlayModel = () => ({});

/** These only watch, or act only on a control. chain acts only on a referral, which `sendReferral` handles. */
const WITHOUT_EFFECT = 'accesslog auditlog chain deref glue homedir noopsrch seqmod sssvlv syncprov'.split(
  ' ',
);

const MODELS = new Map<string, OverlayModel>([
  ...WITHOUT_EFFECT.map((name) => [name, NO_EFFECT] as const),
  ...Object.entries({
    collect,
    constraint,
    dyngroup,
    dynlist,
    lastbind,
    memberof,
    nestgroup,
    ppolicy,
    refint,
    unique,
    valsort,
  }),
]);

/** The models that also hold for a global overlay. The others need a database of their own to search. */
const GLOBAL_MODELS = new Set([...WITHOUT_EFFECT, 'collect', 'dyngroup', 'dynlist', 'refint', 'valsort']);

/** Topmost first. slapd puts the glue on top unless an `overlay glue` line places it. */
export interface OverlayStack {
  readonly all: readonly RequestHooks[];
  /** These see the requests for subordinate databases too. */
  readonly aboveGlue: readonly RequestHooks[];
  readonly belowGlue: readonly RequestHooks[];
}

function hooksOf(overlay: Overlay, database: SimulatedDatabase): OverlayHooks {
  const isModelled = !!database.definition || GLOBAL_MODELS.has(overlay.name);
  return ((isModelled && MODELS.get(overlay.name)) || unmodelled)(new OverlayInstance(overlay, database));
}

/** Runs the `respond` hooks. Those below the glue do not see the entries of subordinate databases. */
function responder(own: SimulatedDatabase, overlays: readonly OverlayHooks[], glue: number): RequestHooks[] {
  if (!overlays.some(({ respond }) => respond)) return [];
  const search: RequestHooks['search'] = (operation, request, next) => {
    const send: DatabaseSearch['send'] = (found, database) => {
      const seeing = database === own || !own.definition ? overlays : overlays.slice(0, glue);
      request.send(
        seeing.reduce((entry, { respond }) => respond?.(operation, entry, request) ?? entry, found),
        database,
      );
    };
    next({ ...request, send });
  };
  return [{ search }];
}

export function overlayStackOf(database: SimulatedDatabase): OverlayStack {
  const overlays = database.section.overlays.toReversed();
  const hooks = overlays.map((overlay) => hooksOf(overlay, database));
  const glue = Math.max(
    overlays.findIndex(({ name }) => name === 'glue'),
    0,
  );
  const [aboveGlue, belowGlue] = [
    [...responder(database, hooks, glue), ...hooks.slice(0, glue)],
    hooks.slice(glue),
  ];
  return { all: [...aboveGlue, ...belowGlue], aboveGlue, belowGlue };
}
