/** The `pagination` of an in-memory table, which has none while its rows fit on one page. */
export const pagesOf = (rowCount: number, pageSize: number) =>
  rowCount > pageSize && { pageSize, showPerPageOptions: false };
