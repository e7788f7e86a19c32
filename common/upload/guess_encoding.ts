import { detect } from 'chardet';

/** Loaded on demand. In a browser bundle, a lazy import of the package itself has no named exports. */
export const guessEncoding = (bytes: Uint8Array) => detect(bytes)?.toLowerCase();
