// What a fix or a completion may ask the editor to do, beyond changing text.

/** Its argument is a file's path. */
export const SAVE_AS_UTF8 = 'slapd.saveAsUtf8';

export const SUGGEST_AGAIN = { title: 'Suggest', command: 'editor.action.triggerSuggest' };
