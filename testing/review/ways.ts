import { reviewWays, type WayReview } from '@/lib/analysis/review/ways/review-ways';
import type { ReviewSettings } from '@/lib/analysis/expectations/format';
import { finish } from '@/lib/base/steps';
import type { Fix } from '@/lib/config/diagnostic';
import { applyEdits } from '@/lib/config/edits';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { sourceFromText } from '@/lib/config/source';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Random } from '../random';
import type { RuleGenerator } from '../simulator/rule-generator';

/** The text of a configuration in one file, as a fix leaves it. */
export function textWithFix({ files: [file] }: Config, { edits }: Fix): string {
  return applyEdits(file?.text ?? '', edits);
}

export function waysOf(simulator: Simulator, as?: string, settings?: ReviewSettings): WayReview {
  const { config } = simulator.server;
  const path = config.files[0]?.path ?? '';
  const withFix = (fix: Fix): Config =>
    loadConfigFromFiles([sourceFromText(path, textWithFix(config, fix))], path, config.release);
  return finish(
    reviewWays(simulator, { as: as === undefined ? as : simulator.resolver.dn('as', as), settings, withFix }),
  );
}

/** Random rules that often let somebody write, under which everybody can log in. */
export function generousRules(random: Random, generator: RuleGenerator): string {
  const rules = generator.rules(3, 7).map((rule) => {
    const generous = rule.replace(/ (search|compare|auth|disclose)(?=\s|$)/g, (level) =>
      random.chance(0.6) ? ' write' : level,
    );
    return random.chance(0.6) ? `${generous} by * break` : generous;
  });
  return ['access to attrs=userPassword by anonymous auth by * break', ...rules].join('\n');
}
