import type { IncomingMessage } from 'node:http';
import { isIPv4 } from 'node:net';
import { badRequest, forbidden } from '../../common/errors';

export const SECURITY_HEADERS = {
  // EUI writes its styles at run time; scripts come only from this server.
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

export const isLoopback = (host: string): boolean =>
  ['localhost', '::1', '[::1]'].includes(host) || (isIPv4(host) && host.startsWith('127.'));

const parseUrl = (text: string) => (URL.canParse(text) ? new URL(text) : undefined);

/** Refuses what a page on another site could make a browser send, DNS rebinding included. */
export function guardRequest({ method, headers }: IncomingMessage, allowedHosts: string[]): void {
  const isBareHost = /^[\w.:[\]-]+$/.test(headers.host ?? '');
  const target = isBareHost ? parseUrl(`http://${headers.host}`) : undefined;
  if (!target || !(isLoopback(target.hostname) || allowedHosts.includes(target.hostname))) {
    throw forbidden(`Host [${headers.host}] is not one of this server's allowed hosts`);
  }
  if (headers.origin !== undefined && parseUrl(headers.origin)?.host !== target.host) {
    throw forbidden(`Origin [${headers.origin}] is not this server`);
  }
  if (method !== 'GET' && method !== 'HEAD' && headers['kbn-xsrf'] === undefined) {
    throw badRequest('The request must contain a kbn-xsrf header');
  }
}
