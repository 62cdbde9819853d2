// One connection to a running slapd, which takes the simulator's questions and really makes their changes.
import { parseChange } from '@/lib/ldap/ldif/change';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { type Value, toBase64 } from '@/lib/ldap/value';
import type { AnswerEntry } from '@/lib/simulator/answers';
import { bytesOf } from '@/lib/simulator/question-resolver';
import { type FullQuestion, type Question, parseQuestion } from '@/lib/simulator/questions';
import type { Channel } from '@/lib/slapd/connection/channel';
import * as requests from '@/lib/slapd/connection/requests';
import { openChannel } from '@/lib/slapd/connection/transport';
import type { RunningSlapd } from '../../slapd';

export interface LiveAnswer {
  readonly result: number;
  readonly diagnostic: string;
  readonly entries?: readonly AnswerEntry[];
}

function requestFor(question: FullQuestion): requests.Request {
  switch (question.kind) {
    case 'bind':
      return requests.bindRequest({
        kind: 'simple',
        dn: question.entry,
        password: String(bytesOf(question.password ?? '')),
      });
    case 'search':
      return requests.searchRequest(question);
    case 'compare':
      return requests.compareRequest(question.entry, question.attribute, bytesOf(question.value));
    case 'change':
      return requests.changeRequest(valueOrThrow(parseChange(question.ldif)));
    case 'password': {
      const { entry, oldPassword, newPassword } = question;
      return requests.passwordModifyRequest(entry, bytesOf(newPassword), oldPassword && bytesOf(oldPassword));
    }
    default:
      throw new Error(`slapd cannot be asked a question of kind ${question.kind}.`);
  }
}

export class LiveClient {
  private constructor(private readonly channel: Channel) {}

  static async open({ url }: RunningSlapd): Promise<LiveClient> {
    return new LiveClient(await openChannel({ url }));
  }

  /** As whoever bound last, whatever the question's `as`. */
  async ask(asked: Question): Promise<LiveAnswer> {
    const question = parseQuestion(asked);
    const { result, entries } = await this.channel.send(requestFor(question));
    const answer = { result: result.code, diagnostic: result.diagnostic };
    if (question.kind !== 'search') return answer;
    const asJson = (value: Value): string | { base64: string } =>
      typeof value === 'string' ? value : { base64: toBase64(value) };
    return {
      ...answer,
      entries: entries.map(({ dn, attributes }) => ({
        dn,
        attributes: Object.fromEntries(attributes.map(({ name, values }) => [name, values.map(asJson)])),
      })),
    };
  }

  /** Waits until slapd runs no background task, such as refint's. It starts one within two requests. */
  async untilIdle(): Promise<void> {
    const base = 'cn=Runqueue,cn=Threads,cn=Monitor';
    for (let quiet = 0; quiet < 4;) {
      const { entries = [] } = await this.ask({
        kind: 'search',
        base,
        scope: 'base',
        attributes: ['monitoredInfo'],
      });
      if (entries.length === 0) throw new Error('The monitor cannot be read.');
      quiet = entries[0]?.attributes.monitoredInfo ? 0 : quiet + 1;
    }
  }

  close(): void {
    this.channel.close();
  }
}
