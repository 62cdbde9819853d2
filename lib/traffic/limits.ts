/** slapd cuts its own messages at 4,096 bytes. A longer line is skipped. */
export const MAX_LINE_LENGTH = 65_536;
/** In an accesslog that was exported without folding, one line holds a whole photo. */
export const MAX_LDIF_LINE_LENGTH = 20_000_000;

/** How much of a log a digest keeps. There is no limit on the number of lines. */
export interface DigestLimits {
  /** Requests of further kinds are only counted. */
  readonly shapes: number;
  readonly samplesPerShape: number;
  readonly samples: number;
  /** Of the DNs, filters and values of all samples together. */
  readonly sampleCharacters: number;
}

/** For a workspace, and for the `traffic` command. */
export const STORED_LIMITS: DigestLimits = {
  shapes: 5000,
  samplesPerShape: 200,
  samples: 50_000,
  sampleCharacters: 8_000_000,
};

/** For the commands that replay a log. They keep every different request, as far as memory allows. */
export const REPLAY_LIMITS: DigestLimits = {
  shapes: 100_000,
  samplesPerShape: Infinity,
  samples: 1_000_000,
  sampleCharacters: 200_000_000,
};

export const MAX_ADDRESSES_PER_CLIENT = 50;
export const MAX_TIMELINE_STEPS = 200;
/** Of a digest as JSON. `STORED_LIMITS` keep it well below this. */
export const MAX_TRAFFIC_BYTES = 64_000_000;
