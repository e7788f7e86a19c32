import SMTPConnection from 'nodemailer/lib/smtp-connection';
import type { SendOutcome } from '../../ports';

const IMPLICIT_TLS_PORT = 465;

interface MailServer {
  host: string;
  port?: number;
  /** If absent: STARTTLS where it is offered, and always before a password. */
  tls?: 'implicit' | 'starttls' | 'none';
  ca?: string;
  user?: string;
  password?: string;
}

type Failure = Exclude<SendOutcome, { status: 'sent' }>;

const REFUSED: Record<string, string> = {
  AUTH: 'the user and password',
  STARTTLS: 'STARTTLS',
  MAIL: 'the sender',
  RCPT: 'a recipient',
  DATA: 'the message',
};

export function outcomeOfRefusal(error: SMTPConnection.SMTPError): Failure {
  const { command = '', responseCode = 0, response = '' } = error;
  const what = REFUSED[command.replace(/ .*/, '')] ?? 'the connection';
  const detail = /^\d{3}[ -]([245]\.\d{1,3}\.\d{1,3}) /.exec(response)?.[1];
  return {
    status: responseCode >= 500 ? 'lasting' : 'passing',
    reason: `The mail server refused ${what} (${responseCode}${detail ? ` ${detail}` : ''}).`,
  };
}

/** Nodemailer puts a code of its own over the socket's, which leaves only the message. */
function withSocketCode(error: SMTPConnection.SMTPError): Error {
  const code = /certificate/i.test(error.message)
    ? 'CERT_UNTRUSTED'
    : /SSL routines/.test(error.message)
      ? 'ETLS'
      : /^\w+ (E[A-Z_]+)\b/.exec(error.message)?.[1];
  return Object.assign(error, code && { code });
}

/** Hands one message over on a connection of its own. Throws if the server gave no answer. */
export async function submit(
  { host, port, tls = port === IMPLICIT_TLS_PORT ? 'implicit' : undefined, ...server }: MailServer,
  envelope: { from: string; to: string[] },
  message: Buffer,
  signal: AbortSignal,
): Promise<SMTPConnection.SentMessageInfo | Failure> {
  const { ca, user, password } = server;
  signal.throwIfAborted();
  const connection = new SMTPConnection({
    host,
    port: port ?? (tls === 'implicit' ? IMPLICIT_TLS_PORT : 587),
    secure: tls === 'implicit',
    ignoreTLS: tls === 'none',
    requireTLS: tls === 'starttls' || (tls === undefined && password !== undefined),
    tls: { ca },
  });
  try {
    const info = await new Promise<SMTPConnection.SentMessageInfo>((resolve, reject) => {
      const send = () =>
        connection.send(envelope, message, (error, sent) =>
          error ? reject(error) : resolve(sent),
        );
      signal.addEventListener('abort', () => reject(new Error('Aborted')));
      connection.on('error', reject).connect((error) => {
        if (error) reject(error);
        else if (user === undefined) send();
        else connection.login({ user, pass: password }, (bad) => (bad ? reject(bad) : send()));
      });
    });
    connection.quit();
    return info;
  } catch (thrown) {
    const error = thrown as SMTPConnection.SMTPError;
    if (error.responseCode) return outcomeOfRefusal(error);
    throw withSocketCode(error);
  } finally {
    connection.close();
  }
}
