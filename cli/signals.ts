/** Resolves at the first Ctrl-C or SIGTERM. A later one ends the process at once. */
export function stopRequested(): Promise<void> {
  let first: number | undefined;
  return new Promise((resolve) => {
    const onSignal = (): void => {
      first ??= Date.now();
      // npm passes on a Ctrl-C that the terminal has already delivered.
      if (Date.now() - first > 500) process.exit(130);
      resolve();
    };
    process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  });
}
