import chunk from 'lodash/chunk';
import escape from 'lodash/escape';
import type { AlertEvent } from '../../../common/alerts/events';
import type { Receiver } from './attempt';
import { httpSettings, post } from './http';
import { clip, detailLines, linkOf } from './wording';

const SECTION_LENGTH = 3000;
const LINES_PER_SECTION = 7;

const ERRORS = [
  'action_prohibited',
  'channel_is_archived',
  'channel_not_found',
  'invalid_blocks',
  'invalid_payload',
  'invalid_token',
  'no_service',
  'no_team',
];

const escapeControls = (text: string) => text.replace(/[&<>]/g, escape);

/** Other chat servers that take this format make a mention of a bare `@all`, so that is parted. */
const asText = (text: string, length: number) =>
  clip(escapeControls(text).replace(/(?<![a-z\d])@/gi, '@\u200b'), length).replace(/&\w*…$/, '…');

const section = (text: string) => ({
  type: 'section',
  text: { type: 'plain_text', text, emoji: false },
});

function messageFor(event: AlertEvent) {
  const summary = asText(event.summary, SECTION_LENGTH);
  const lineLength = Math.floor(SECTION_LENGTH / LINES_PER_SECTION) - 1;
  const lines = detailLines(event).map((line) => asText(line, lineLength));
  const url = linkOf(event)?.replaceAll('|', '%7C');
  const link = url && `<${escapeControls(url)}|Open in Tidemark>`;
  return {
    text: summary,
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [
      section(summary),
      ...chunk(lines, LINES_PER_SECTION).map((some) => section(some.join('\n'))),
      ...(link && link.length <= SECTION_LENGTH
        ? [{ type: 'section', text: { type: 'mrkdwn', text: link, verbatim: true } }]
        : []),
    ],
  };
}

const explain = (_status: number, answer: string) => ERRORS.find((name) => name === answer.trim());

export const slack = httpSettings.transform((settings): Receiver => ({
  send: (event, signal) =>
    post(settings, { body: JSON.stringify(messageFor(event)), explain }, signal),
}));
