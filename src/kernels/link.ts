import { CommsOverSubshells, type Kernel, KernelConnection, type KernelMessage } from "@jupyterlab/services";
import WebSocket from "ws";
import { START_SECONDS, type StartedKernel } from "./jupyter.ts";

const REPLY_SECONDS = 30;

/** The library asks for kernel info by itself and drops the promise, so a kernel that dies early would end Node. */
class Connection extends KernelConnection {
  override requestKernelInfo(): Promise<KernelMessage.IInfoReplyMsg | undefined> {
    void this.info.catch(() => {});
    return super.requestKernelInfo().catch(() => undefined);
  }
}

/** One Jupyter kernel, used as a line to its hub. One message is in flight at a time. */
export class KernelLink {
  readonly #started: StartedKernel;
  readonly #kernel: Connection;
  #comm: Kernel.IComm | undefined;
  #failure: Error | undefined;
  #abort: ((error: Error) => void) | undefined;
  /** Called once, when the kernel can no longer be used. */
  onLost: (error: Error) => void = () => {};

  constructor(started: StartedKernel) {
    this.#started = started;
    void started.died.then((log) => this.#lose(`the kernel exited: ${log}`));
    const serverSettings = { ...started.settings, WebSocket: this.#socketClass(), serializer: this.#serializer() };
    // The constructor writes a note to standard output, where results go.
    const { debug } = console;
    console.debug = () => {};
    try {
      const commsOverSubshells = CommsOverSubshells.Disabled;
      this.#kernel = new Connection({ model: started.model, serverSettings, commsOverSubshells });
    } finally {
      console.debug = debug;
    }
  }

  /** Runs the relay's code in the kernel, and opens the comm that it registers. */
  async open(relay: string, setup: { wrapper: string[]; boot: string }): Promise<void> {
    await this.#within(START_SECONDS, () => this.#kernel.info);
    const request = { code: relay, store_history: false, allow_stdin: false };
    const { content } = await this.#within(START_SECONDS, () => this.#kernel.requestExecute(request).done);
    if (content.status !== "ok")
      throw new Error(`the kernel refused the relay: ${"evalue" in content ? content.evalue : ""}`);
    const comm = this.#kernel.createComm("testbank");
    this.#comm = comm;
    await this.#within(START_SECONDS, () => comm.open(setup).done);
  }

  trade(line: string, seconds = REPLY_SECONDS): Promise<string> {
    return this.#within(
      seconds,
      () =>
        new Promise((resolve) => {
          if (!this.#comm) throw new Error("the comm is not open");
          this.#comm.onMsg = ({ content: { data } }) => {
            if (typeof data.line === "string") resolve(data.line);
            else this.#lose(`the runner exited: ${data.failure || "it left no message"}`);
          };
          this.#comm.send({ line }).done.catch(() => {});
        }),
    );
  }

  async close(): Promise<void> {
    this.#lose("the kernel was stopped");
    this.#kernel.dispose();
    await this.#started.shutDown();
  }

  /** The library's promises stay pending when the other side goes away. */
  #within<T>(seconds: number, work: () => Promise<T>): Promise<T> {
    if (this.#failure) return Promise.reject(this.#failure);
    const timer = setTimeout(() => this.#lose(`the kernel did not answer within ${seconds} s`), seconds * 1000);
    return new Promise<T>((resolve, reject) => {
      this.#abort = reject;
      work().then(resolve, reject);
    }).finally(() => clearTimeout(timer));
  }

  #lose(cause: string): void {
    if (this.#failure) return;
    this.#failure = new Error(cause);
    this.#abort?.(this.#failure);
    this.onLost(this.#failure);
  }

  /** A lost kernel is replaced, never reconnected, so the library is not told of trouble on the wire. */
  #socketClass(): typeof globalThis.WebSocket {
    const lose = (cause: string): void => this.#lose(cause);
    const { connect, settings } = this.#started;
    class KernelSocket extends WebSocket {
      constructor(url: string, protocols: string[]) {
        const headers = { authorization: `token ${settings.token}` };
        super(url, protocols, { headers, createConnection: connect, maxPayload: 0, perMessageDeflate: false });
      }

      override emit(event: string, ...args: unknown[]): boolean {
        try {
          if (event !== "close" && event !== "error") return super.emit(event, ...args);
          lose("the connection to Jupyter closed");
        } catch {
          lose("the kernel sent a malformed message");
        }
        return true;
      }
    }
    return KernelSocket as unknown as typeof globalThis.WebSocket;
  }

  /** For any status but idle and busy the library would print a note and try to reconnect. */
  #serializer(): StartedKernel["settings"]["serializer"] {
    const { serialize, deserialize } = this.#started.settings.serializer;
    return {
      serialize,
      deserialize: (data, protocol) => {
        const message = deserialize(data, protocol);
        if (message.header.msg_type !== "status") return message;
        const content = message.content as { execution_state: string };
        if (/restarting|dead/.test(content.execution_state)) this.#lose("the kernel died");
        if (content.execution_state !== "idle") content.execution_state = "busy";
        return message;
      },
    };
  }
}
