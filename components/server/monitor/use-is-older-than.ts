import { useEffect, useState } from 'react';

export function useIsOlderThan(time: number, ageMs: number): boolean {
  const [expired, setExpired] = useState<number>();
  useEffect(() => {
    const timer = setTimeout(() => setExpired(time), time + ageMs - Date.now());
    return () => clearTimeout(timer);
  }, [time, ageMs]);
  return expired === time;
}
