import { createRequire } from "node:module";
import { dirname, join } from "node:path";

// The package names itself, which finds its root from src/ and from dist/ alike.
const ROOT = dirname(createRequire(import.meta.url).resolve("testbank/package.json"));

/** The path of a file that ships with TestBank. */
export function packagePath(...parts: string[]): string {
  return join(ROOT, ...parts);
}
