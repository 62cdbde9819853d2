import { useRouter } from 'next/navigation';
import { useEffect, useEffectEvent, useRef } from 'react';

/** Dialogs can be nested, and one answer holds for all of them. */
const answers = new WeakMap<Event, boolean>();

function mayLeave(event: Event, question: string): boolean {
  if (!answers.has(event)) answers.set(event, confirm(question));
  if (answers.get(event)) return true;
  event.preventDefault();
  event.stopImmediatePropagation();
  return false;
}

/** The path of the other screen that a click opens in this tab, if it does. */
function screenOpenedBy({ target, ctrlKey, metaKey, shiftKey }: MouseEvent): string | undefined {
  const link = target instanceof Element ? target.closest('a') : null;
  if (!link || link.target || link.hasAttribute('download') || ctrlKey || metaKey || shiftKey)
    return undefined;
  return link.pathname === location.pathname ? undefined : link.pathname;
}

const traversalGuards = new Set<(event: PopStateEvent) => boolean>();

/** Call this as the app starts: a listener can keep Back from the router only if it was added before the router's. */
export function watchTraversals(): () => void {
  const ask = (event: PopStateEvent): void => void [...traversalGuards].every((guard) => guard(event));
  addEventListener('popstate', ask);
  return () => removeEventListener('popstate', ask);
}

const pushGuards = new Set<(event: Event, path: string) => boolean>();

/** Opens a screen from a menu, and asks first wherever a link would. */
export function useOpenScreen(): (href: string) => void {
  const router = useRouter();
  return (href) => {
    const event = new Event('open-screen');
    const { pathname } = new URL(href, location.href);
    if (location.pathname.endsWith(pathname) || [...pushGuards].every((guard) => guard(event, pathname)))
      router.push(href);
  };
}

interface LeaveOptions {
  readonly onLeave?: () => void;
  /** Whether the work lives on at this path, so that going there needs no question. */
  readonly survivesAt?: (path: string) => boolean;
}

/** While `isAtRisk`, the browser asks before Back, Forward, a link, a reload or closing the tab ends the work. */
export function useLeaveWarning(
  isAtRisk: boolean,
  question: string,
  { onLeave, survivesAt }: LeaveOptions = {},
): void {
  const here = useRef<{ state: unknown; url: string }>(undefined);
  useEffect(() => {
    here.current = { state: history.state, url: location.href };
  });
  // The browser has moved already. The router hears of it only if the user agrees.
  const onTraversal = useEffectEvent((event: PopStateEvent) => {
    if (survivesAt?.(location.pathname)) return true;
    const isLeaving = mayLeave(event, question);
    if (isLeaving) onLeave?.();
    else history.pushState(here.current?.state, '', here.current?.url);
    return isLeaving;
  });
  const mayOpen = useEffectEvent(
    (event: Event, path: string | undefined) =>
      path === undefined || survivesAt?.(path) || mayLeave(event, question),
  );
  useEffect(() => {
    if (!isAtRisk) return;
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    addEventListener('beforeunload', (event) => event.preventDefault(), options);
    const guard = (event: PopStateEvent): boolean => onTraversal(event);
    traversalGuards.add(guard);
    const pushGuard = (event: Event, path: string): boolean => mayOpen(event, path);
    pushGuards.add(pushGuard);
    addEventListener('click', (event) => mayOpen(event, screenOpenedBy(event)), options);
    return () => {
      listening.abort();
      traversalGuards.delete(guard);
      pushGuards.delete(pushGuard);
    };
  }, [isAtRisk]);
}
