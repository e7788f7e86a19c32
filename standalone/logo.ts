const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="7" fill="#0b64dd"/><path d="M5 19c3-5 6-5 9 0l3-11 3 13c2-4 5-4 7-2" fill="none" stroke="#fff" stroke-width="2.5" stroke-linecap="round" stroke-linejoin="round"/></svg>';

export const LOGO_URL = `data:image/svg+xml,${encodeURIComponent(SVG)}`;
