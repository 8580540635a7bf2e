import { Hono } from "hono";
import { requireKey } from "../../bank/access.ts";
import type { Bank } from "../../bank/bank.ts";
import { acceptFiles, type Files } from "../../checks/submissions/files.ts";
import { type CheckResult, findCheckable, markProgram } from "../../checks/submissions/marking.ts";
import { Uploads } from "../../checks/submissions/uploads.ts";
import type { Workshop } from "../../checks/submissions/workshop.ts";
import { TestBankError } from "../../core/errors.ts";
import type { Limits } from "../../core/limits.ts";
import { validated } from "../../core/schemas.ts";
import type { ExerciseRecord } from "../../core/types.ts";
import { type AppContext, type AppEnv, callerOf, onLeave } from "../context.ts";
import { readJsonBody } from "../params.ts";
import { replyJson } from "../replies.ts";
import { bytesOf, readUpload, requireWorkshop } from "./submissions.ts";

interface SandboxRequest {
  sandbox: string | { homedir: string };
  checks?: string;
  cmd?: string;
}

function inSandboxShape({ name, description, dependency, passed, cause }: CheckResult): [string, object] {
  const actual = cause?.actual ?? [cause?.rationale, cause?.help].filter(Boolean).join("\n");
  const step = {
    actual: { type: name === "runs" ? "stderr" : "stdout", value: actual },
    expected: { type: "stdout", value: cause?.expected ?? "" },
  };
  return [
    name,
    {
      dependencies: dependency ? [dependency] : [],
      description,
      result: passed,
      script: passed === false ? [step] : [],
    },
  ];
}

/** What a command says that it left is checked like any upload. A command that was stopped leaves things as they were. */
function filesLeft(left: string, before: Files, limits: Limits): Files {
  let entries: [string, Uint8Array][];
  try {
    entries = Object.entries<string>(JSON.parse(left)).map(([name, base64]) => [
      name,
      Buffer.from(String(base64), "base64"),
    ]);
  } catch {
    return before;
  }
  return acceptFiles(entries, limits);
}

/** The routes of CS50 Sandbox, where `checks` is an exercise's id. */
export function cs50SandboxRoutes(bank: Bank, workshop: Workshop | undefined): Hono<AppEnv> {
  const uploads = new Uploads(bank.limits);
  const read = async (
    c: AppContext,
    needed: "checks" | "cmd",
  ): Promise<{ value: string; files: Files; sandbox?: string }> => {
    const { sandbox, [needed]: value } = validated<SandboxRequest>(
      "sandboxRequest",
      await readJsonBody(c, 100_000),
      "bad_request",
    );
    if (!value) throw new TestBankError("bad_request", `The body needs the key "${needed}".`);
    return typeof sandbox === "string"
      ? { value, sandbox, files: uploads.get(sandbox) }
      : { value, files: uploads.get(sandbox.homedir) };
  };
  /** That protocol answers 400 for checks that it does not have. */
  const findChecks = (c: AppContext, id: string): ExerciseRecord => {
    try {
      return findCheckable(bank, callerOf(c), id);
    } catch (error) {
      throw error instanceof TestBankError ? new TestBankError("bad_request", error.message) : error;
    }
  };

  return new Hono<AppEnv>()
    .post("/upload", async (c) => {
      requireWorkshop(workshop);
      const entries: [string, Uint8Array][] = [];
      for (const [name, value] of await readUpload(c, bank)) entries.push([name, await bytesOf(value)]);
      if (entries.length === 0) throw new TestBankError("bad_request", "Send at least one file.");
      return replyJson(c, "sandboxUpload", {
        id: uploads.put(acceptFiles(entries, bank.limits)),
        uploads: entries.map(([name]) => name),
      });
    })

    .post("/check", async (c) => {
      const open = requireWorkshop(workshop);
      const { value, files } = await read(c, "checks");
      const { results } = await markProgram(bank, open, callerOf(c), findChecks(c, value), files, onLeave(c));
      return replyJson(c, "sandboxCheck", { results: Object.fromEntries(results.map(inSandboxShape)) });
    })

    .post("/run", async (c) => {
      const open = requireWorkshop(workshop);
      requireKey(callerOf(c));
      const { value: command, files, sandbox } = await read(c, "cmd");
      const job = { command, files, seconds: bank.limits.timeoutSeconds, keepBytes: bank.limits.submissionBytes };
      const { stoppedBy, status, stdout, stderr, script, left } = await open.inTurn(files, onLeave(c), () =>
        open.run(undefined, job),
      );
      if (stoppedBy)
        throw new TestBankError(
          "bad_request",
          `The command ${open.describeStop(stoppedBy, job.seconds)}, and was stopped.`,
        );
      return replyJson(c, "sandboxRun", {
        code: status,
        sandbox: uploads.put(filesLeft(left, files, bank.limits), sandbox),
        script,
        stderr,
        stdout,
      });
    });
}
