import { createHmac, generateKeyPairSync, randomBytes } from "node:crypto";
import { join } from "node:path";
import { TestBankError } from "../core/errors.ts";
import { sha256 } from "../core/revision.ts";
import type { Role } from "../core/types.ts";
import { FORMAT, jsonCodec } from "./adapter.ts";
import { LiveFile } from "./live-file.ts";

export interface KeyInfo {
  name: string;
  role: Role;
  created: string;
}

interface KeysData {
  format: number;
  /** Seeds that must stay secret are derived from this. */
  secret: string;
  /** The RSA key that signs receipts, as PEM. It is made when it is first needed. */
  signingKey?: string;
  keys: (KeyInfo & { hash: string })[];
}

type Locker = (work: (assertHeld: () => void) => Promise<void>) => Promise<void>;

/** The bank's keys and its secret. A key is 192 random bits, so a fast hash is enough to store it. */
export class Keys {
  readonly #withLock: Locker;
  readonly file: LiveFile<KeysData, KeysData>;

  constructor(folder: string, warn: (message: string) => void, withLock: Locker) {
    this.#withLock = withLock;
    this.file = new LiveFile({
      path: join(folder, "keys.json"),
      codec: jsonCodec<KeysData>("keys"),
      empty: (): KeysData => ({ format: FORMAT, secret: randomBytes(32).toString("hex"), keys: [] }),
      view: (data) => data,
      warn,
    });
  }

  roleOf(key: string): Role | undefined {
    const hash = sha256(key);
    return this.file.current.keys.find((entry) => entry.hash === hash)?.role;
  }

  /** What a browser holds in place of the key. It is no key itself, and ends when the key is revoked. */
  sessionOf(key: string): string | undefined {
    return this.roleOf(key) && this.derive("session", sha256(key)).toString("hex");
  }

  roleOfSession(session: string): Role | undefined {
    const given = sha256(session);
    return this.file.current.keys.find(({ hash }) => sha256(this.derive("session", hash).toString("hex")) === given)
      ?.role;
  }

  /** Bytes that only this bank can work out from these words. */
  derive(...words: (string | number)[]): Buffer {
    return createHmac("sha256", this.file.current.secret).update(JSON.stringify(words)).digest();
  }

  get hasSigningKey(): boolean {
    return this.file.current.signingKey !== undefined;
  }

  async signingKey(): Promise<string> {
    if (!this.hasSigningKey) {
      await this.#change((data) => {
        data.signingKey ??= generateKeyPairSync("rsa", { modulusLength: 2048 })
          .privateKey.export({ type: "pkcs8", format: "pem" })
          .toString();
      });
    }
    return this.file.current.signingKey as string;
  }

  list(): KeyInfo[] {
    return this.file.current.keys.map(({ name, role, created }) => ({ name, role, created }));
  }

  async add(name: string, role: Role, key = `tb_${randomBytes(24).toString("base64url")}`): Promise<string> {
    if (!/^\P{C}{1,100}$/u.test(name)) {
      throw new TestBankError("bad_request", "A key's name is one line of 1 to 100 characters.");
    }
    await this.#change(({ keys }) => {
      if (keys.some((entry) => entry.name === name)) {
        throw new TestBankError("conflict", `There is a key called ${name}. Revoke it first, or pick another name.`);
      }
      keys.push({ name, role, hash: sha256(key), created: new Date().toISOString() });
    });
    return key;
  }

  revoke(name: string): Promise<void> {
    return this.#change(({ keys }) => {
      const index = keys.findIndex((entry) => entry.name === name);
      if (index < 0) throw new TestBankError("not_found", `There is no key called ${name}. See \`testbank key list\`.`);
      keys.splice(index, 1);
    });
  }

  #change(change: (data: KeysData) => void): Promise<void> {
    return this.#withLock((assertHeld) =>
      this.file.update(assertHeld, async (data) => ({ result: change(data), changed: true })),
    );
  }
}
