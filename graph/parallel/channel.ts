/**
 * Every message between threads, both ways. Node 20 posts a typed array's offset and length in bytes modulo 2^32, so
 * one of 4 GiB would arrive short, with no error. Shared memory therefore travels as buffers, and its views are rebuilt.
 */
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { type NumberArray, toShared } from "../core/shared.js";
import { substitute } from "../core/substitute.js";

interface Place {
  /** The name of the view's class. */
  readonly kind: string;
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
  readonly length: number;
}

interface Parcel {
  readonly message: unknown;
  /** The objects in `message` that stand for views. */
  readonly places: Place[];
}

type ViewClass = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => ArrayBufferView;

/** A buffer that is not shared is posted as a copy, which V8 refuses from this size. */
const TOO_LARGE_TO_COPY = 2 ** 32;

function placeOf(part: object): Place | undefined {
  if (!ArrayBuffer.isView(part)) return undefined;
  if (!(part.buffer instanceof SharedArrayBuffer) && part.buffer.byteLength < TOO_LARGE_TO_COPY) return undefined;
  if (part instanceof DataView)
    return { kind: "DataView", buffer: part.buffer, byteOffset: part.byteOffset, length: part.byteLength };
  const { buffer, byteOffset, length, [Symbol.toStringTag]: kind } = toShared(part as NumberArray);
  return { kind, buffer, byteOffset, length };
}

function viewAt({ kind, buffer, byteOffset, length }: Place): ArrayBufferView {
  return new (Reflect.get(globalThis, kind) as ViewClass)(buffer, byteOffset, length);
}

/** Posts one message to each of the ports. */
export function send<Message>(ports: readonly MessagePort[], message: Message): void {
  const places: Place[] = [];
  const packed = substitute(message, (part) => {
    const place = placeOf(part);
    if (place !== undefined) places.push(place);
    return place;
  });
  for (const port of ports)
    port.postMessage({ message: places.length > 0 ? packed : message, places } satisfies Parcel);
}

/** The messages that are waiting, without a turn of the event loop. */
export function* receive<Message>(port: MessagePort): Generator<Message> {
  for (let next = receiveMessageOnPort(port); next !== undefined; next = receiveMessageOnPort(port)) {
    const { message, places } = next.message as Parcel;
    const views = new Map<object, object>(places.map((place) => [place, viewAt(place)]));
    yield (views.size > 0 ? substitute(message, (part) => views.get(part)) : message) as Message;
  }
}
