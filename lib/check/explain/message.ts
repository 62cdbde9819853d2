// What an entry in the list of known messages is.
import type { CurrentName } from '@/lib/config/catalog/names';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import type { Span } from '@/lib/config/syntax/types';
import type { Simulator } from '@/lib/simulator/simulator';
import type { DiagnosticCode } from '../codes';
import type { Report } from './paste/reports';
import type { HolesOf } from './wording';

/** What is known besides the pasted text. */
export interface Site {
  readonly release: Release;
  readonly config?: Config;
  /** Missing if slapd would refuse the configuration. Its dataset may be empty. */
  readonly simulator?: Simulator;
}

export interface Scene extends Site {
  readonly report: Report;
}

export interface Account {
  /** Only what the message proves. */
  readonly cause: string;
  /** False stands for a cause that the configuration or the request rules out. */
  readonly possible?: readonly (string | false | undefined)[];
  readonly advice: string;
  /** Lines to point at, besides those of `settings`. */
  readonly spans?: readonly Span[];
}

export type Subject = 'config' | 'schema' | 'storage' | 'tls' | 'replication' | 'entries' | 'ldif' | 'other';

interface MessageOf<Hole extends string> {
  readonly id: string;
  /** Any of them. Without wordings, the result code and `when` decide. */
  readonly wordings?: readonly string[];
  readonly results?: readonly number[];
  when?(report: Report, holes: Readonly<Record<Hole, string>>): boolean;
  /** The subjects or ids of the messages that it merely follows from, if one comes just before it. */
  readonly follows?: readonly string[];
  /** The ids of those that it says more than, if one comes just before it. */
  readonly refines?: readonly string[];
  /** `routine` is a notice that every healthy log has. It is explained only if there is no error. */
  readonly weight?: 'notice' | 'routine';
  /** The simulator can show which line decides. */
  readonly isSimulated?: true;
  /** The directives to point at. */
  readonly settings?: readonly CurrentName[];
  /** The findings of `check` to point at, where the message names no line. */
  readonly findings?: readonly DiagnosticCode[];
  readonly account: Account | ((holes: Readonly<Record<Hole, string>>, scene: Scene) => Account);
}

export type Message = MessageOf<string>;

/** Gives `account` and `when` the holes of the wordings. One that the matching wording lacks is empty. */
export function defineMessage<const Wording extends string = never>(
  message: MessageOf<HolesOf<Wording>> & { readonly wordings?: readonly Wording[] },
): Message {
  return message;
}
