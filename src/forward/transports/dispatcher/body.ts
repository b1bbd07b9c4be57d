// The stream of an answer's body, which ends its call once nobody can read it any more. The socket
// holds the source, and the source holds the stream only while a read is waiting.

/** Where the bytes come from. A stream's reader is one. */
export interface Source {
  read(): Promise<{ readonly value?: Uint8Array | undefined }>;
  cancel(reason?: unknown): unknown;
}

let abandoned: FinalizationRegistry<Source> | undefined;

/** Nobody waits for the result, and a source that has failed rejects it. */
export async function cancel(source: Source, reason?: unknown): Promise<void> {
  abandoned?.unregister(source);
  try {
    await source.cancel(reason);
  } catch {}
}

async function pull(source: Source, controller: ReadableByteStreamController): Promise<void> {
  try {
    let { value } = await source.read();
    while (value?.length === 0) ({ value } = await source.read());
    // A byte stream takes the chunk's whole buffer, which may be the socket's.
    if (value) return controller.enqueue(new Uint8Array(value));
    controller.close();
    controller.byobRequest?.respond(0);
  } catch (error) {
    controller.error(error);
  }
  await cancel(source);
}

export function streamOf(source: Source): ReadableStream {
  abandoned ??= new FinalizationRegistry(cancel);
  return new ReadableStream({
    type: "bytes",
    // The controller, since on Node 20 a waiting read does not hold the stream's own object.
    start: (controller) => abandoned?.register(controller, source, source),
    pull: (controller) => pull(source, controller),
    cancel: (reason) => cancel(source, reason),
  });
}
