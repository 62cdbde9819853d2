import { afterAll, beforeAll, expect, test } from 'vitest';
import { RELEASE } from '@/testing/release';
import { PEOPLE, POLICY, SERVICE_ACCOUNTS, SUFFIX } from '@/testing/site/entries';
import { AS_ROOT, Site } from '@/testing/site/site';
import { Connection } from '../connection/connection';
import { readAccount } from './accounts';
import { findBlockedAccounts } from './blocked-accounts';
import { Policies, readPolicySettings } from './policies';

const DAY = 86_400;
const inDays = (days) => new Date(Date.now() + days * DAY * 1000).toISOString().replace(/[-:T]|\.\d+/g, '');
const since25 = (parts) => (RELEASE === '2.4' ? {} : parts);

const POLICIES = {
  timed: `pwdLockout: TRUE\npwdLockoutDuration: ${2 * DAY}`,
  lasting: 'pwdLockout: TRUE',
  lenient: 'pwdLockout: FALSE',
  aging: `pwdMaxAge: ${10 * DAY}`,
  grace: `pwdMaxAge: ${10 * DAY}\npwdGraceAuthNLimit: 1`,
  strict: `pwdMaxAge: ${10 * DAY}\npwdMustChange: TRUE`,
  ...since25({ window: `pwdMaxAge: ${10 * DAY}\npwdGraceAuthNLimit: 2\npwdGraceExpiry: ${5 * DAY}` }),
};
const STATES = {
  fresh: `pwdChangedTime: ${inDays(-1)}`,
  locked: `pwdAccountLockedTime: ${inDays(-1)}`,
  lockedLongAgo: `pwdAccountLockedTime: ${inDays(-3)}`,
  lockedTomorrow: `pwdAccountLockedTime: ${inDays(1)}`,
  lockedForGood: 'pwdAccountLockedTime: 000001010000Z',
  lockedAtEpoch: 'pwdAccountLockedTime: 19700101000000Z',
  justExpired: `pwdChangedTime: ${inDays(-11)}`,
  longExpired: `pwdChangedTime: ${inDays(-20)}`,
  graceUsed: `pwdChangedTime: ${inDays(-11)}\npwdGraceUseTime: ${inDays(-0.5)}`,
  reset: 'pwdReset: TRUE',
  resetAndExpired: `pwdChangedTime: ${inDays(-20)}\npwdReset: TRUE`,
  ...since25({
    early: `pwdStartTime: ${inDays(1)}`,
    started: `pwdStartTime: ${inDays(-1)}\npwdEndTime: ${inDays(1)}`,
    ended: `pwdEndTime: ${inDays(-1)}`,
    paused: `pwdAccountTmpLockoutEnd: ${inDays(1)}`,
    pausedBefore: `pwdAccountTmpLockoutEnd: ${inDays(-1)}`,
  }),
};

const account = (uid, lines) =>
  `dn: uid=${uid},${PEOPLE}\nobjectClass: account\nobjectClass: simpleSecurityObject\nuserPassword: pw\n${lines}\n`;
const CASES = Object.keys(POLICIES).flatMap((policy) =>
  Object.entries(STATES).map(([name, lines]) => ({
    uid: `${policy}-${name}`,
    lines: `${lines}\npwdPolicySubentry: cn=${policy},${SUFFIX}`,
  })),
);
// They come first, and fill the default size limit. Their locks have run out.
const CROWD = Array.from({ length: 520 }, (_, at) =>
  account(`crowd${at}`, `pwdChangedTime: ${inDays(-30)}\npwdAccountLockedTime: ${inDays(-30)}`),
);

let site: Site;
const policiesOf = async (connection) =>
  Policies.open(connection, await site.provider.as(AS_ROOT, readPolicySettings));
const blockedFor = (bind) =>
  site.provider.as(bind, async (connection) => findBlockedAccounts(connection, await policiesOf(connection)));

beforeAll(async () => {
  const policies = Object.entries(POLICIES).map(
    ([name, lines]) =>
      `dn: cn=${name},${SUFFIX}\nobjectClass: device\nobjectClass: pwdPolicy\npwdAttribute: userPassword\n${lines}\n`,
  );
  const { helpdesk, mail } = SERVICE_ACCOUNTS;
  site = await Site.start({
    people: 4,
    parts: {
      main: `limits dn.exact="${helpdesk.dn}" size=unlimited\nlimits dn.exact="${mail.dn}" size=2
access to dn.exact="${POLICY}" by users read\naccess to * by dn.exact="${mail.dn}" read by * break`,
    },
    entries: [...policies, ...CROWD, ...CASES.map(({ uid, lines }) => account(uid, lines))].join('\n'),
  });
});
afterAll(() => site.remove());

test('the default size limit hides no blocked account, and a limit that does is named', async () => {
  const names = ({ accounts }) => accounts.map(({ dn }) => dn).sort();
  const [all, limited] = [
    await blockedFor(SERVICE_ACCOUNTS.helpdesk),
    await blockedFor(SERVICE_ACCOUNTS.login),
  ];
  expect(names(all)).toContain(`uid=timed-locked,${PEOPLE}`);
  expect(names(limited)).toEqual(names(all));
  expect(limited.cutOff).toBeUndefined();
  expect((await blockedFor(SERVICE_ACCOUNTS.mail)).cutOff).toBe('size');
});

test('each state says what a real bind does', async () => {
  const [said, done] = [{}, {}];
  await site.provider.as(SERVICE_ACCOUNTS.login, async (reader) => {
    const policies = await policiesOf(reader);
    for (const { uid } of CASES) {
      const dn = `uid=${uid},${PEOPLE}`;
      const { lock, isExpired, graceLoginsLeft, isReset } = (await readAccount(reader, policies, dn))!.state;
      said[uid] = lock || (isExpired && graceLoginsLeft === 0) ? 'refused' : isReset ? 'restricted' : 'works';
      done[uid] = await Connection.open(reader.endpoint, { kind: 'simple', dn, password: 'pw' }).then(
        (own) =>
          own
            .read(dn)
            .then(
              () => 'works',
              () => 'restricted',
            )
            .finally(() => own.close()),
        () => 'refused',
      );
    }
  });
  expect(said).toEqual(done);
});
