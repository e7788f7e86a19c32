import { itemChanges, itemsAsText } from './item_changes';

it('leaves alone the filter items that a line of text cannot show', () => {
  const items = ['', ' padded', 'two\nlines', 'plain'];
  expect(itemChanges(items, itemsAsText(items))).toEqual({ add_items: [], remove_items: [] });
  expect(itemChanges(items, 'new\r\n')).toEqual({ add_items: ['new'], remove_items: ['plain'] });
});
