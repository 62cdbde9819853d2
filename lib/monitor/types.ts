// All plain data. Times are milliseconds since 1970. What the server does not show is left out, never zero.

export const OPERATIONS = [
  'search',
  'bind',
  'compare',
  'modify',
  'add',
  'delete',
  'modrdn',
  'extended',
  'unbind',
  'abandon',
] as const;

/** Counts since the server started. */
export type Total = (typeof OPERATIONS)[number] | 'connectionsOpened' | 'bytesSent';
/** Counts at the time of the sample. */
export type Gauge =
  'connections' | 'threadsMax' | 'threadsActive' | 'threadsPending' | 'readWaiters' | 'writeWaiters';

/** One reading of the counters. The history is stored in this form. */
export interface Sample {
  /** By the console's clock. */
  readonly at: number;
  /** By the server's clock. It changes with a restart. */
  readonly startedAt?: number;
  readonly totals: Partial<Record<Total, number>>;
  readonly gauges: Partial<Record<Gauge, number>>;
}

export interface MdbPages {
  readonly max: number;
  readonly used: number;
  /** Pages that are counted in `used` but can be reused. */
  readonly free: number;
}

/** The running state of one `syncrepl` directive. */
export interface ConsumerLink {
  readonly name: string;
  readonly providers: readonly string[];
  readonly isConnected: boolean;
  readonly phase: string;
  readonly lastAttempt?: number;
  readonly lastContact?: number;
  readonly nextAttempt?: number;
}

export interface DatabaseStatus {
  readonly name: string;
  readonly type: string;
  readonly suffixes: readonly string[];
  readonly overlays: readonly string[];
  readonly isReadOnly: boolean;
  readonly isShadow: boolean;
  readonly entries?: number;
  readonly pages?: MdbPages;
  readonly links: readonly ConsumerLink[];
}

interface MonitorReading {
  readonly state: 'readable';
  readonly version?: string;
  readonly uptimeSeconds?: number;
  readonly sample: Sample;
  readonly databases: readonly DatabaseStatus[];
  /** A server limit cut the reading of the monitor short. */
  readonly isCutOff: boolean;
}

export type MonitorStatus = (
  MonitorReading | { readonly state: 'missing' | 'denied'; readonly boundAs: string }
) & {
  readonly at: number;
  readonly certificateExpiresAt?: number;
};

export interface ClientConnection {
  readonly number: number;
  /** Empty for anonymous. */
  readonly dn: string;
  readonly peer: string;
  readonly listener: string;
  readonly openedAt?: number;
  readonly activeAt?: number;
  readonly completed?: number;
  readonly executing?: number;
  readonly pending?: number;
}

/** One server's copy of one suffix. */
export interface Replica {
  readonly suffix: string;
  /** The suffix entry's `entryUUID`, which all copies share. */
  readonly uuid?: string;
  readonly csns: readonly string[];
  /** Undefined without a monitor. */
  readonly database?: DatabaseStatus;
}

export const MAX_CLIENTS = 5000;
export const HISTORY_INTERVAL_MS = 60_000;
export const HISTORY_HOURS = 24;
