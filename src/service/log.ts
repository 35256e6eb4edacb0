import { LOG_LEVELS, type LogLevel } from '../../config/settings.js';

type Write = (fields: object, message: string) => void;

/** The part of pino's interface that is used, so that a host application's logger fits. */
export type Log = Readonly<Record<Exclude<LogLevel, 'silent'>, Write>>;

/** Under overload every request fails, and writing a line for each would deepen it. */
const MAX_LINES_A_SECOND = 200;

/** One JSON object a line, or plain words on a terminal. */
export function createLog(least: LogLevel, output: Pick<NodeJS.WriteStream, 'write' | 'isTTY'> = process.stderr): Log {
  let second = 0;
  let lines = 0;
  const writerOf = (level: LogLevel): Write => {
    if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(least)) return () => undefined;
    return (fields, msg) => {
      const time = new Date();
      const now = Math.floor(time.getTime() / 1000);
      const dropped = now > second && lines > MAX_LINES_A_SECOND ? lines - MAX_LINES_A_SECOND : undefined;
      if (now !== second) [second, lines] = [now, 0];
      if (least !== 'debug' && ++lines > MAX_LINES_A_SECOND) return;
      const entry = { time, level, msg, ...fields, dropped };
      output.write(`${output.isTTY ? plainLine(level, msg, fields) : JSON.stringify(entry, withStacks)}\n`);
    };
  };
  return { debug: writerOf('debug'), info: writerOf('info'), warn: writerOf('warn'), error: writerOf('error') };
}

function plainLine(level: LogLevel, message: string, fields: object): string {
  const cause = 'err' in fields && fields.err instanceof Error ? `\n${fields.err.stack}` : '';
  return `${level}: ${printable(message)}${cause}`;
}

function withStacks(_key: string, value: unknown): unknown {
  return value instanceof Error ? value.stack : value;
}

/** Text from a file or a client, on one line and unable to steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
