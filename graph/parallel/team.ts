import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { InputError } from "../core/errors.js";
import { collectGarbage } from "../core/memory.js";
import { sharedInt32 } from "../core/shared.js";
import {
  ARGUMENT,
  awaitChange,
  BELL,
  BOARD_SLOTS,
  COUNT,
  claim,
  FAILED,
  type Failure,
  finish,
  LOOP,
  type Order,
  runChunk,
  UNCLAIMED,
  UNFINISHED,
  type WorkerSetup,
} from "./board.js";
import type { Body, Kernel } from "./kernel.js";

/** A kernel set up on every thread. A `run` costs microseconds, so one loop can serve thousands of phases. */
export interface Loop {
  /**
   * Calls the body for the chunks 0..count-1 and returns when all are done. Threads take chunks in ascending order
   * as they come free, so a result must not depend on which thread did which. `argument` is a 32-bit integer.
   * `onIdle` is called now and then while the caller has no chunk left and waits for other threads.
   */
  run(count: number, argument?: number, onIdle?: () => void): void;
  /** Lets the threads drop the loop's shared values and scratch memory. */
  release(): void;
}

/**
 * Threads for fork-join loops over shared memory. Loops block the caller, which takes chunks itself, so algorithms
 * stay synchronous, and it never waits for a thread that is still starting. Threads start on first use.
 * Loops do not nest: inside a body, use `Team.solo`.
 */
export class Team {
  /** The caller alone. */
  static readonly solo = new Team(1);
  private members: { worker: Worker; port: MessagePort }[] = [];
  private readonly board = sharedInt32(BOARD_SLOTS);
  private loops = 0;

  /** `size` counts the caller's thread. */
  constructor(readonly size: number) {}

  /** This team if the job is large enough to repay the start of threads (some 30 ms each), else the caller alone. */
  ifWorth(largeEnough: boolean): Team {
    return largeEnough ? this : Team.solo;
  }

  /** Typed arrays in `shared` that are not in shared memory reach the other threads as copies. */
  prepare<Shared>(kernel: Kernel<Shared>, shared: Shared): Loop {
    return this.loopOf(this.announce(kernel, shared), kernel.setup(shared, 0));
  }

  /** As `prepare`, for a kernel whose setup must wait, to import a module for instance. */
  async prepareAsync<Shared>(kernel: Kernel<Shared, Promise<Body>>, shared: Shared): Promise<Loop> {
    return this.loopOf(this.announce(kernel, shared), await kernel.setup(shared, 0));
  }

  /** Prepares a kernel, runs it once and releases it. */
  run<Shared>(kernel: Kernel<Shared>, shared: Shared, count: number): void {
    const loop = this.prepare(kernel, shared);
    try {
      loop.run(count);
    } finally {
      loop.release();
    }
  }

  /** Frees large shared arrays that no thread uses any more. It takes a few milliseconds. */
  collect(): void {
    this.tell({ type: "collect" });
    collectGarbage();
  }

  /** Starts the threads now, so that they load while the caller does something else. */
  start(): void {
    for (let thread = this.members.length + 1; thread < this.size; thread++) {
      const { port1, port2 } = new MessageChannel();
      const workerData: WorkerSetup = { board: this.board, port: port2, thread };
      const execArgv = process.execArgv.filter((flag) => flag === "--enable-source-maps");
      const worker = new Worker(new URL("./worker.js", import.meta.url), {
        workerData,
        transferList: [port2],
        execArgv,
      });
      worker.unref();
      this.members.push({ worker, port: port1 });
    }
  }

  /** Stops the threads. They never keep a process alive, so this only frees their memory. */
  close(): void {
    for (const { worker } of this.members) void worker.terminate();
    this.members = [];
  }

  private announce(kernel: { module: string; name: string }, shared: unknown): number {
    if (this.size === 1) return 0;
    this.start();
    this.tell({ type: "prepare", loop: ++this.loops, module: kernel.module, name: kernel.name, shared });
    return this.loops;
  }

  private tell(order: Order): void {
    if (this.members.length === 0) return;
    for (const { port } of this.members) port.postMessage(order);
    this.ring();
  }

  private ring(): void {
    Atomics.add(this.board, BELL, 1);
    Atomics.notify(this.board, BELL);
  }

  private loopOf(loop: number, body: Body): Loop {
    return {
      run: (count, argument = 0, onIdle) => {
        if (this.size === 1 || count <= 1) {
          for (let index = 0; index < count; index++) body(index, argument);
          return;
        }
        const { board } = this;
        board[LOOP] = loop;
        board[COUNT] = count;
        board[ARGUMENT] = argument;
        board[FAILED] = 0;
        Atomics.store(board, UNFINISHED, count);
        Atomics.store(board, UNCLAIMED, count);
        this.ring();
        this.join(body, onIdle);
      },
      release: () => this.tell({ type: "release", loop }),
    };
  }

  /** Takes chunks until none is left, waits for the other threads, and throws the first failure. */
  private join(body: Body, onIdle: (() => void) | undefined): void {
    const { board } = this;
    const errors: unknown[] = [];
    for (let index = claim(board); index >= 0; index = claim(board)) {
      try {
        runChunk(board, body, index);
      } catch (error) {
        errors.push(error);
        Atomics.store(board, FAILED, 1);
      }
      finish(board);
    }
    for (let left = Atomics.load(board, UNFINISHED); left > 0; left = Atomics.load(board, UNFINISHED)) {
      awaitChange(board, UNFINISHED, left, 200);
      onIdle?.();
    }
    if (Atomics.load(board, FAILED) === 0) return;
    for (const { port } of this.members) {
      for (let next = receiveMessageOnPort(port); next !== undefined; next = receiveMessageOnPort(port)) {
        const failure = next.message as Failure;
        errors.push(Object.assign(failure.name === "InputError" ? new InputError() : new Error(), failure));
      }
    }
    throw errors[0];
  }
}
