export const EXIT_NO = 1;
export const EXIT_COULD_NOT_RUN = 2;

/** The command could not run, for a reason that the message gives in the user's terms. */
export class CliFailure extends Error {}
