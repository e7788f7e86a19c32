/** Whether an item survives being shown as a line of text. Others are left as they are. */
const fitsOnALine = (item: string) => item !== '' && item === item.trim() && !/[\r\n]/.test(item);

export const itemsOffLines = (items: string[]) => items.filter((item) => !fitsOnALine(item));

export const itemsAsText = (items: string[]) => items.filter(fitsOnALine).join('\n');

export const itemsIn = (text: string) => [
  ...new Set(
    text
      .split(/\r\n?|\n/)
      .map((line) => line.trim())
      .filter(Boolean),
  ),
];

/** Only the difference is sent, so items that someone else has added meanwhile stay. */
export function itemChanges(before: string[], text: string) {
  const old = new Set(before);
  const wanted = new Set(itemsIn(text));
  return {
    add_items: [...wanted].filter((item) => !old.has(item)),
    remove_items: before.filter((item) => fitsOnALine(item) && !wanted.has(item)),
  };
}
