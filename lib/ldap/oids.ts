export const PAGED_RESULTS = '1.2.840.113556.1.4.319';
export const PROXIED_AUTHORIZATION = '2.16.840.1.113730.3.4.18';
export const PASSWORD_MODIFY = '1.3.6.1.4.1.4203.1.11.1';
export const START_TLS = '1.3.6.1.4.1.1466.20037';
export const WHO_AM_I = '1.3.6.1.4.1.4203.1.11.3';
