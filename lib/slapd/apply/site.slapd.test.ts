import { expect, test } from 'vitest';
import { RELEASE } from '@/testing/release';
import { DATA_ADMIN, PEOPLE, SERVICE_ACCOUNTS, person } from '@/testing/site/entries';
import { withSite } from '@/testing/site/site';

const phoneOf = (server) =>
  server.as(DATA_ADMIN, async (connection) => {
    const request = { base: person(7).dn, scope: 'base', attributes: ['telephoneNumber'] };
    return String((await connection.search(request)).entries[0].attributes[0].values);
  });

test('the site limits sizes, locks accounts and replicates, and each of its files gives an empty plan', () =>
  withSite({ consumers: 2 }, async ({ provider, consumers }) => {
    const { entries, result } = await provider.as(SERVICE_ACCOUNTS.mail, (connection) =>
      connection.search({ base: PEOPLE, scope: 'one', attributes: ['*'] }),
    );
    expect([result.code, entries.length]).toEqual([4, 500]);
    expect(entries[0].attributes.map(({ name }) => name)).toEqual(['objectClass', 'uid', 'mail']);

    const signIn = (bind) => provider.as(bind, (connection) => connection.whoAmI()).catch(() => 'refused');
    for (let tries = 0; tries < 3; tries++) await signIn({ ...person(1), password: 'wrong' });
    expect([await signIn(person(1)), await signIn(person(2))]).toEqual(['refused', person(2).dn]);

    const modifications = [{ operation: 'replace', attribute: 'telephoneNumber', values: ['1'] }];
    await provider.as(SERVICE_ACCOUNTS.helpdesk, (connection) =>
      connection.write({ kind: 'modify', dn: person(7).dn, modifications }),
    );
    for (const consumer of consumers)
      await expect.poll(() => phoneOf(consumer), { timeout: 30_000 }).toBe('1');

    for (const server of [provider, ...consumers]) {
      expect((await server.read()).release).toBe(RELEASE);
      expect(await server.plan(server.text)).toMatchObject({ steps: [], refusals: [] });
    }
  }));
