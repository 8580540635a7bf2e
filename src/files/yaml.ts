import { parse } from "yaml";
import { messageOf, TestBankError } from "../core/errors.ts";

/** Reads YAML or JSON. Every value is text, so that the ids 0000, 1e10 and null stay as typed. */
export function parseYaml(text: string): unknown {
  try {
    return parse(text, { schema: "failsafe", logLevel: "error" });
  } catch (error) {
    const problem = messageOf(error).split("\n")[0]?.replace(/:$/, ".");
    throw new TestBankError("invalid_file", `This is not valid YAML or JSON. ${problem}`, { cause: error });
  }
}
