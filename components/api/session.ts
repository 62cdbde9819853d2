import { callApi, roleListeners } from './client';
import type { BodyOf } from './route-inference';

export function createFirstAdmin(body: BodyOf<'POST', '/setup'>): Promise<void> {
  return callApi('POST', '/setup', { body });
}

export function signIn(body: BodyOf<'POST', '/session'>): Promise<void> {
  return callApi('POST', '/session', { body });
}

export function signOut(): Promise<void> {
  return callApi('DELETE', '/session');
}

export function changeOwnPassword(currentPassword: string, newPassword: string): Promise<void> {
  return callApi('PUT', '/session/password', { body: { currentPassword, newPassword } });
}

/** Returns the function that stops it. */
export function watchRole(listener: (role: string) => void): () => void {
  roleListeners.add(listener);
  return () => roleListeners.delete(listener);
}
