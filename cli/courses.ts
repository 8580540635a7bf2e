// How commands reach courses: the same operations, on a bank's folder or through a server.

import { userInfo } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import { ProgramRunner } from "../src/checks/submissions/program-runner.ts";
import type { Move } from "../src/courses/totals.ts";
import { moveText } from "../src/gradebook/change.ts";
import { LtiTool } from "../src/lti/tool.ts";
import { LOCAL_USER } from "../src/policy/entry-points.ts";
import { checkedPublicUrl } from "../src/server/site.ts";
import type { InputOf, OperationName, OperationRequest, ResultOf } from "../src/teaching/operations.ts";
import { COURSE_OPERATIONS, runOperation } from "../src/teaching/operations.ts";
import { reporter } from "./output.ts";
import { callServer } from "./remote-client.ts";
import { allowsHttpPlatforms, baseUrl, define, publicUrl, serverKey, serverOption, withBank } from "./settings.ts";

export const urlOption = (): Option =>
  new Option(
    "--url <url>",
    "the server's public URL, for links (default: TESTBANK_PUBLIC_URL, or http://127.0.0.1:3000)",
  );

type Target = Pick<OperationRequest, "course" | "assignment">;

function remotely<Name extends OperationName>(
  server: string,
  name: Name,
  target: Target,
  input: object,
): Promise<ResultOf<Name>> {
  const [method, pattern = ""] = COURSE_OPERATIONS[name].route.split(" ");
  // A name of dots alone would be a step up the path.
  const path = pattern.replace(/\{(\w+)\}/g, (_, key: keyof Target) =>
    encodeURIComponent(target[key] ?? "").replace(/^\.*$/, "_"),
  );
  const query = new URLSearchParams(input as Record<string, string>);
  if (method === "GET") return callServer(baseUrl(server), serverKey(), query.size > 0 ? `${path}?${query}` : path);
  return callServer(baseUrl(server), serverKey(), path, { method, body: JSON.stringify(input) });
}

function localUserName(): string {
  try {
    return `${userInfo().username} (command line)`;
  } catch {
    // A container's user may have no name.
    return "the command line";
  }
}

export function operate<Name extends OperationName>(
  command: Command,
  name: Name,
  target: Target = {},
  given?: InputOf<Name>,
): Promise<ResultOf<Name>> {
  const { server, url } = command.opts();
  const input = JSON.parse(JSON.stringify(given ?? {}));
  if (server) return remotely(server, name, target, input);
  return withBank(command, (bank) => {
    let opening: Promise<ProgramRunner> | undefined;
    const programRunner = (): Promise<ProgramRunner> => (opening ??= ProgramRunner.open(bank));
    const site = checkedPublicUrl(url ?? publicUrl() ?? "http://127.0.0.1:3000");
    const actor = { role: LOCAL_USER, name: localUserName() };
    return runOperation(
      name,
      { bank, tool: new LtiTool(bank, allowsHttpPlatforms()), programRunner, actor, site, ...target },
      input,
    );
  });
}

/** A command that also works with --server. */
export const defineRemote = (...described: Parameters<typeof define>): Command =>
  define(...described).addOption(serverOption());

export function warnAll(warnings: string[]): void {
  for (const warning of warnings) reporter.warn(warning);
}

export const movesText = (moved: Move[]): string => moved.map(moveText).join("\n");

export function positiveNumber(text: string): number {
  if (/^\d*\.?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a number, such as 2 or 2.5.");
}
