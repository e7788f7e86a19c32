export const PUBLIC_API = '/api/tidemark';
export const INTERNAL_API = '/internal/tidemark';
