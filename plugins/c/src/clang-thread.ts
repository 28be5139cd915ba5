/**
 * Runs LLVM's WebAssembly build in a thread of its own. There it can be loaded quickly, it leaves
 * the main thread free to hear Ctrl-C, and its memory is returned once it has been idle a while.
 */
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';

type Toolchain = typeof import('@yowasp/clang', { with: { 'resolution-mode': 'import' } });

/** WASI's `fd_write`. `vectors` points to pairs of a start and a length. */
type Write = (descriptor: number, vectors: number, count: number, result: number) => number;

interface Imports {
  wasi_snapshot_preview1?: { fd_write: Write };
}

interface Instance {
  exports: { memory: { buffer: ArrayBuffer } };
}

export interface Job {
  words: string[];
  files: Record<string, string | Record<string, string>>;
}

export interface JobResult {
  output: string;
  messages: string;
  /** `crashed` is a trap or an exhausted stack. */
  status: 'ok' | 'failed' | 'crashed';
}

/** Longer than a large program takes, so that the next one finds clang warm. */
const IDLE_MILLISECONDS = 60_000;

let thread: Worker | undefined;

export async function runInThread(job: Job): Promise<JobResult> {
  const worker = (thread ??= startThread());
  const { port1: replies, port2: port } = new MessageChannel();
  const waiting = new AbortController();
  worker.postMessage({ ...job, port }, [port]);
  try {
    const [result] = await Promise.race([
      once(replies, 'message', { signal: waiting.signal }),
      once(worker, 'exit', { signal: waiting.signal }).then(() => []),
    ]);
    // An idle thread may end just as a job is on its way.
    return (result as JobResult | undefined) ?? (await runInThread(job));
  } finally {
    waiting.abort();
    replies.close();
  }
}

function startThread(): Worker {
  // A run uses little of clang's 75 MB of code, and ends before optimising it would pay.
  setFlagsFromString('--wasm-lazy-validation');
  setFlagsFromString('--wasm-tiering-budget=100000000');
  const settings = JSON.stringify([require.resolve('@yowasp/clang'), IDLE_MILLISECONDS]);
  const worker = new Worker(`(${serve.toString()})(require, ...${settings})`, {
    eval: true,
    execArgv: [],
    resourceLimits: { stackSizeMb: 32 },
  });
  worker.once('exit', () => (thread = undefined));
  worker.unref();
  return worker;
}

/** The thread's program. It is passed as text, so it can refer to nothing else in this file. */
function serve(load: NodeJS.Require, path: string, idleMilliseconds: number): void {
  // The package passes its files through web streams, whose copies would double time and memory.
  class Unstreamed {
    readonly bytes: Uint8Array;
    readonly body = { pipeThrough: (): Uint8Array => this.bytes };
    constructor(bytes: Uint8Array) {
      this.bytes = bytes;
    }
    arrayBuffer(): ArrayBufferLike {
      return this.bytes.buffer;
    }
  }
  const { WebAssembly } = globalThis as unknown as {
    WebAssembly: {
      compile(bytes: Uint8Array): unknown;
      Instance: new (module: unknown, imports?: Imports) => Instance;
    };
  };
  const { Instance } = WebAssembly;

  let output = Buffer.alloc(0);
  let outputLength = 0;

  function append(memory: Uint8Array, start: number, length: number): void {
    if (outputLength + length > output.length)
      output = Buffer.concat([output], 2 * (outputLength + length));
    for (let at = start; at < start + length; at++) output[outputLength++] = memory[at];
  }

  // LLVM writes each token on its own, and the package's streams take longer over that than clang
  // takes to compile. So standard output is taken straight from the system call.
  function instantiate(module: unknown, imports?: Imports): Instance {
    const system = imports?.wasi_snapshot_preview1;
    if (!system) return new Instance(module, imports);
    let [bytes, words] = [new Uint8Array(), new Uint32Array()];
    const write: Write = (descriptor, vectors, count, result) => {
      if (descriptor !== 1) return system.fd_write(descriptor, vectors, count, result);
      // Growing the memory empties the views of it.
      if (bytes.length === 0) {
        const { buffer } = instance.exports.memory;
        [bytes, words] = [new Uint8Array(buffer), new Uint32Array(buffer)];
      }
      const [before, first] = [outputLength, vectors >>> 2];
      for (let at = first; at < first + 2 * count; at += 2) append(bytes, words[at], words[at + 1]);
      words[result >>> 2] = outputLength - before;
      return 0;
    };
    const instance = new Instance(module, {
      ...imports,
      wasi_snapshot_preview1: { ...system, fd_write: write },
    });
    return instance;
  }

  Object.assign(globalThis, { Response: Unstreamed, TransformStream: class {} });
  Object.assign(WebAssembly, {
    compileStreaming: ({ bytes }: Unstreamed) => WebAssembly.compile(bytes),
    Instance: instantiate,
  });

  const { runLLVM, Exit } = load(path) as Toolchain;
  const loaded = Promise.resolve(runLLVM(undefined, {}, { fetchProgress: () => undefined }));

  function run({ words, files }: Job): JobResult {
    const messages: Buffer[] = [];
    outputLength = 0;
    let status: JobResult['status'] = 'ok';
    try {
      void runLLVM(words, files, {
        synchronously: true,
        decodeASCII: false,
        stderr: (bytes) => bytes && messages.push(Buffer.from(bytes)),
      });
    } catch (error) {
      status = error instanceof Exit ? 'failed' : 'crashed';
    }
    return {
      status,
      output: output.toString('utf8', 0, outputLength),
      messages: `${Buffer.concat(messages)}`,
    };
  }

  const { parentPort } = load('node:worker_threads') as typeof import('node:worker_threads');
  const idle = setTimeout(() => parentPort!.close(), idleMilliseconds);
  parentPort!.on('message', (job: Job & { port: MessagePort }) => {
    void loaded.then(() => {
      job.port.postMessage(run(job));
      idle.refresh();
    });
  });
}
