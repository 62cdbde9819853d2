export const THEME_COOKIE = 'slapd-console-theme';
export const THEMES = ['light', 'dark', 'system'] as const;

const YEAR_SECONDS = 365 * 24 * 60 * 60;

/** The cookie lets the server send the next page in the right colours at once. */
export function setTheme(theme: (typeof THEMES)[number]): void {
  document.documentElement.dataset.theme = theme;
  document.cookie = `${THEME_COOKIE}=${theme}; path=/; max-age=${YEAR_SECONDS}; samesite=lax`;
}

/** For colours that are not set by CSS, such as Monaco's. */
export function onThemeChange(listener: () => void): void {
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', listener);
  new MutationObserver(listener).observe(document.documentElement, { attributeFilter: ['data-theme'] });
}
