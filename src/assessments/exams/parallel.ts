import pLimit from "p-limit";
import { CORES } from "../../runtime/sandbox/machine.ts";

/** Processes the items a few at a time. After a failure it starts no more, and throws once the running ones finish. */
export async function forEachInParallel<T>(
  items: T[],
  work: (item: T, index: number) => Promise<void>,
  atOnce = CORES,
): Promise<void> {
  const errors: unknown[] = [];
  const limit = pLimit(atOnce);
  const attempt = (item: T, index: number): unknown =>
    errors.length === 0 && work(item, index).catch((error) => errors.push(error));
  await Promise.all(items.map((item, index) => limit(attempt, item, index)));
  if (errors.length > 0) throw errors[0];
}
