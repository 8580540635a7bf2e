import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { acceptFiles } from "../../checks/submissions/files.ts";
import { findCheckable } from "../../checks/submissions/marking.ts";
import type { ProgramRunner } from "../../checks/submissions/program-runner.ts";
import { submit } from "../../checks/submissions/receipt.ts";
import { TestBankError } from "../../core/errors.ts";
import { type AppContext, type AppEnv, callerOf, onLeave } from "../context.ts";
import { readForm } from "../params.ts";
import { replyJson } from "../replies.ts";

export function requireProgramRunner(programRunner: ProgramRunner | undefined): ProgramRunner {
  if (programRunner) return programRunner;
  throw new TestBankError(
    "not_found",
    "This server takes no submissions. Whoever runs it can start it with --submissions.",
  );
}

/** Room for the files and for each one's headers. */
export function readUpload(c: AppContext, { limits }: Bank): Promise<FormData> {
  return readForm(c, limits.submissionBytes + 1000 * limits.submissionFiles);
}

export async function bytesOf(value: FormDataEntryValue): Promise<Uint8Array> {
  return typeof value === "string" ? Buffer.from(value) : new Uint8Array(await value.arrayBuffer());
}

export function submissionRoutes(bank: Bank, programRunner: ProgramRunner | undefined): Hono<AppEnv> {
  return new Hono<AppEnv>().post("/api/exercises/:id/submissions", async (c) => {
    const open = requireProgramRunner(programRunner);
    const { id } = findCheckable(bank, callerOf(c), c.req.param("id"));
    const form = await readUpload(c, bank);
    const entries: [string, Uint8Array][] = [];
    for (const [, value] of form) if (typeof value !== "string") entries.push([value.name, await bytesOf(value)]);
    if (entries.length === 0) throw new TestBankError("bad_request", "Send at least one file, as multipart/form-data.");
    const student = form.get("student");
    const submission = {
      id,
      student: typeof student === "string" ? student : "",
      files: acceptFiles(entries, bank.limits),
      onLeave: onLeave(c),
    };
    return replyJson(c, "receipt", await submit(bank, open, callerOf(c), submission));
  });
}
