'use client';
import { useUrlState } from '@/components/ui/hooks/use-url-state';

export interface UrlParameter<T extends string = string> {
  value: T;
  onChange: (value: T) => void;
}

interface UrlParameters {
  text: (name: string, fallback?: string) => UrlParameter;
  /** Anything else in the URL reads as the fallback. */
  choice: <T extends string>(name: string, choices: readonly T[], fallback: T) => UrlParameter<T>;
}

/** URL parameters in the shape that fields take. Each change is a step that Back undoes. */
export function useUrlParameters(): UrlParameters {
  const [url, update] = useUrlState();
  const setter = (name: string) => (value: string) => update({ [name]: value }, 'push');
  return {
    text: (name, fallback = '') => ({ value: url.get(name) ?? fallback, onChange: setter(name) }),
    choice: (name, choices, fallback) => ({
      value: choices.find((each) => each === url.get(name)) ?? fallback,
      onChange: setter(name),
    }),
  };
}
