// The dyngroup overlay: where an entry lacks the member attribute, a compare is answered from its URLs.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { settingsOf } from '@/lib/config/model/settings';
import { RESULT } from '../operations/result-codes';
import { answerCompare, compareWithUrls, unchanged } from './groups/group-compare';
import type { OverlayHooks, OverlayInstance } from './hooks';

export function dyngroup(instance: OverlayInstance): OverlayHooks {
  const written = settingsOf(instance.overlay, 'attrpair');
  const { release } = instance.database.server.config;
  const pairs = hasBehaviour(release, 'dyngroupTakesFirstPair') ? written : written.toReversed();
  return {
    compare(operation, request, next) {
      const pair = pairs.find(({ value: [member] }) => member === request.attribute);
      const urlAttribute = pair?.value[1];
      if (!urlAttribute) return next(request);
      const stored = operation.outcomeOf(() => next(request));
      if (stored.result !== RESULT.noSuchAttribute) return unchanged(stored);
      const outcome = compareWithUrls(operation, operation.lookUp(request.dn), urlAttribute, request);
      return answerCompare(operation, instance, pair.directive.span, outcome);
    },
  };
}
