import { judgeEnvironment, mainRelease } from '../../scripts/steps/slapd-releases.js';

/** This is not in the configuration, which knip reads on machines that have no slapd yet. */
export default function chooseSlapd() {
  Object.assign(process.env, judgeEnvironment(process.env.SLAPD_RELEASE ?? mainRelease()));
}
