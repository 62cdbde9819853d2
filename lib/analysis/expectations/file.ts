/** Where a workspace keeps its expectations. */
export const EXPECTATIONS_FILE = 'expectations.yaml';
