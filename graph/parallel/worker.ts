/** The entry point of a team's threads. */

import { workerData } from "node:worker_threads";
import { collectGarbage } from "../core/memory.js";
import {
  ACTIVE,
  awaitChange,
  BELL,
  COLLECTED,
  claim,
  FAILED,
  type Failure,
  finish,
  LOOP,
  type Order,
  POST,
  type Report,
  runChunk,
  type WorkerSetup,
} from "./board.js";
import { receive, send } from "./channel.js";
import type { AsyncKernel, Body, Kernel } from "./kernel.js";

const { board, port, thread } = workerData as WorkerSetup;
const bodies = new Map<number, Body<unknown>>();
let holdsChunk = false;

function report(error: unknown): void {
  const { name, message, stack, code }: Failure = error instanceof Error ? error : new Error(String(error));
  send<Report>([port], { failure: { name, message, stack, code } });
  Atomics.store(board, FAILED, 1);
}

async function load(order: Order & { type: "prepare" }): Promise<Body<unknown>> {
  try {
    const kernel = (await import(order.module))[order.name] as Kernel<unknown, unknown> | AsyncKernel<unknown, unknown>;
    return await kernel.setup(order.shared, thread);
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

async function obeyOrders(): Promise<void> {
  for (const order of receive<Order>(port)) {
    if (order.type === "prepare") bodies.set(order.loop, await load(order));
    else if (order.type === "release") bodies.delete(order.loop);
    else {
      collectGarbage();
      Atomics.add(board, COLLECTED, 1);
      Atomics.notify(board, COLLECTED);
    }
  }
}

function work(index: number): void {
  try {
    const value = runChunk(board, bodies.get(Atomics.load(board, LOOP)) as Body<unknown>, index);
    if (value !== undefined) send<Report>([port], { index, value });
  } catch (error) {
    report(error);
  }
  holdsChunk = false;
  finish(board);
}

// The caller is blocked and hears no events, so a thread that exits must tell it through the board.
process.on("exit", () => {
  if (!holdsChunk) return;
  report(new Error("a worker thread exited in the middle of its work"));
  finish(board);
});

for (;;) {
  const bell = Atomics.load(board, BELL);
  const post = Atomics.load(board, POST);
  await obeyOrders();
  if (thread >= Atomics.load(board, ACTIVE)) {
    Atomics.wait(board, POST, post);
    continue;
  }
  for (let index = claim(board); index >= 0; index = claim(board)) {
    holdsChunk = true;
    if (!bodies.has(Atomics.load(board, LOOP))) await obeyOrders();
    work(index);
  }
  awaitChange(board, BELL, bell, Number.POSITIVE_INFINITY);
}
