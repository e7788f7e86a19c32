export interface Box {
  top_left: { lat: number; lon: number };
  bottom_right: { lat: number; lon: number };
}

/** The corners of the web-map tile `zoom/x/y`. */
export function tileBox(tile: string): Box {
  const [zoom = 0, x = 0, y = 0] = tile.split('/').map(Number);
  const tiles = 2 ** zoom;
  const corner = (column: number, row: number) => ({
    lon: (column / tiles) * 360 - 180,
    lat: (Math.atan(Math.sinh(Math.PI * (1 - (2 * row) / tiles))) * 180) / Math.PI,
  });
  return { top_left: corner(x, y), bottom_right: corner(x + 1, y + 1) };
}

export function tileShape(tile: string) {
  const { top_left: from, bottom_right: to } = tileBox(tile);
  const ring = [
    [to.lon, to.lat],
    [from.lon, to.lat],
    [from.lon, from.lat],
    [to.lon, from.lat],
    [to.lon, to.lat],
  ];
  return { type: 'polygon', coordinates: [ring] };
}

/** A box as GeoJSON. One without area is a line or a point, as a polygon would be refused. */
export function boundsShape({ top_left: from, bottom_right: to }: Box) {
  const start = [from.lon, from.lat];
  const end = [to.lon, to.lat];
  if (from.lon === to.lon && from.lat === to.lat) return { type: 'point', coordinates: start };
  if (from.lon === to.lon || from.lat === to.lat) {
    return { type: 'linestring', coordinates: [start, end] };
  }
  const ring = [start, [to.lon, from.lat], end, [from.lon, to.lat], start];
  return { type: 'polygon', coordinates: [ring] };
}
