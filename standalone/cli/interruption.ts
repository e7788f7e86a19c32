/** Aborts on the first Ctrl-C or its like, so that the command can tidy up. A second ends it. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  const interrupt = () => {
    // npm passes on the same Ctrl-C that the terminal has already delivered.
    if (firstAt && Date.now() - firstAt > 500) process.exit(130);
    firstAt ||= Date.now();
    controller.abort(new Error('Interrupted.'));
  };
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, interrupt);
  return controller.signal;
}
