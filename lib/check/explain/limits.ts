export const MAX_PASTE_BYTES = 5 * 1024 * 1024;
export const MAX_EXPLANATIONS = 50;
