import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import type { ChangeOptions } from "../../bank/change.ts";
import { addExercises, removeExercise, requireWriter } from "../../bank/change.ts";
import { draftOfRequest } from "../../bank/drafts.ts";
import type { SyncOptions } from "../../bank/sync.ts";
import { syncExercises } from "../../bank/sync.ts";
import { TestBankError } from "../../core/errors.ts";
import { isId } from "../../core/ids.ts";
import { validated } from "../../core/schemas.ts";
import type { Draft } from "../../core/types.ts";
import { type AppContext, type AppEnv, callerOf, onLeave } from "../context.ts";
import { flag, readJsonBody } from "../params.ts";
import { replyJson } from "../replies.ts";

interface ChangesRequest {
  exercises: unknown[];
  replace?: boolean;
  force?: boolean;
}

const namesFor = (exercises: unknown[]): ChangeOptions["names"] =>
  exercises.map((_, index) => ({ run: "FILE", code: `exercises[${index}]` }));

export function changeRoutes(bank: Bank): Hono<AppEnv> {
  /** The key is checked first, so that nobody else can make the server read a large body. */
  const readAsAuthor = (c: AppContext): Promise<unknown> => {
    requireWriter(bank, callerOf(c));
    // Room for base64 and for JSON's escapes.
    return readJsonBody(c, 1.4 * bank.limits.dataBytes + 8 * bank.limits.templateBytes);
  };
  const storeOne = async (c: AppContext, draft: Draft, replace: boolean): Promise<Response> => {
    const [change] = await addExercises(bank, callerOf(c), [draft], {
      replace,
      force: flag(c, "force"),
      onLeave: onLeave(c),
    });
    const body = { ...bank.view(callerOf(c), change?.id ?? ""), ...change, warnings: change?.audit?.warnings ?? [] };
    return replyJson(c, "change", body, change?.action === "inserted" ? 201 : 200);
  };

  return new Hono<AppEnv>()
    .post("/api/exercises", async (c) => storeOne(c, draftOfRequest(await readAsAuthor(c)), false))

    .put("/api/exercises/:id", async (c) => {
      const draft = draftOfRequest(await readAsAuthor(c));
      const id = c.req.param("id");
      if (!isId(id) || (draft.id ?? id) !== id) {
        throw new TestBankError(
          "bad_request",
          "The path must end in an id of four letters or digits, the same as any id in the body.",
        );
      }
      return storeOne(c, { ...draft, id }, true);
    })

    .delete("/api/exercises/:id", async (c) => {
      await removeExercise(bank, callerOf(c), c.req.param("id"));
      return replyJson(c, "removal", { id: c.req.param("id"), action: "removed" });
    })

    .post("/api/sync", async (c) => {
      const { exercises, ...options } = validated<{ exercises: unknown[] } & SyncOptions>(
        "syncRequest",
        await readAsAuthor(c),
        "bad_request",
      );
      const synced = await syncExercises(bank, callerOf(c), exercises.map(draftOfRequest), {
        ...options,
        names: namesFor(exercises),
        onLeave: onLeave(c),
      });
      return replyJson(c, "sync", synced);
    })

    .post("/api/changes", async (c) => {
      const { exercises, replace, force } = validated<ChangesRequest>(
        "changesRequest",
        await readAsAuthor(c),
        "bad_request",
      );
      const changes = await addExercises(bank, callerOf(c), exercises.map(draftOfRequest), {
        replace,
        force,
        names: namesFor(exercises),
        onLeave: onLeave(c),
      });
      return replyJson(c, "changes", { changes });
    });
}
