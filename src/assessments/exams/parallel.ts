import pLimit from "p-limit";
import { CORES } from "../../runtime/sandbox/machine.ts";

/**
 * Processes the items a few at a time. After a failure it starts no more. Once the running ones finish, it throws the
 * error of the earliest item.
 */
export async function forEachInParallel<T>(
  items: T[],
  work: (item: T, index: number) => Promise<void>,
  atOnce = CORES,
): Promise<void> {
  const failures: { index: number; error: unknown }[] = [];
  const limit = pLimit(atOnce);
  const attempt = (item: T, index: number): unknown =>
    failures.length === 0 && work(item, index).catch((error) => failures.push({ index, error }));
  await Promise.all(items.map((item, index) => limit(attempt, item, index)));
  const [first] = failures.sort((a, b) => a.index - b.index);
  if (first) throw first.error;
}
