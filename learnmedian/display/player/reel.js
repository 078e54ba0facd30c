// Reading the bytes that reel.py describes.

/**
 * @param {Uint8Array} bytes
 * @returns {Reel}
 */
export function unpack(bytes) {
  const buffer = bytes.slice().buffer; // a copy starts at offset 0, as typed views need
  const length = new DataView(buffer).getUint32(0, true);
  const reel = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)));
  /** @type {{ at: number, frames: number, origin: number, isShort: boolean }[]} */
  const packed = reel.series;
  const series = packed.map(({ at, frames, origin, isShort }) => {
    const starts = new Uint32Array(buffer, 4 + length + at, frames + 1);
    const Values = isShort ? Uint16Array : Float32Array;
    const values = new Values(buffer, starts.byteOffset + starts.byteLength, starts[frames]);
    const read = (/** @type {number} */ frame) =>
      Array.from(values.subarray(starts[frame], starts[frame + 1]), (value) => value + origin);
    const only = frames === 1 && read(0); // which holds for every frame
    return only ? () => only : read;
  });
  return { ...reel, series };
}

/**
 * The data of some traces in one frame of a reel or a patch.
 * @param {Swaps} swaps
 * @param {Reel["series"]} series
 * @param {number} frame
 * @returns {Record<string, Attributes>} by the traces' `uid`
 */
export function dataAt(swaps, series, frame) {
  const read = (/** @type {Record<string, number>} */ trace) =>
    Object.fromEntries(Object.entries(trace).map(([name, each]) => [name, series[each](frame)]));
  return Object.fromEntries(Object.entries(swaps).map(([uid, trace]) => [uid, read(trace)]));
}

/**
 * The frame whose value is nearest.
 * @param {Frames} frames
 * @param {number} value
 */
export function frameOf({ values }, value) {
  const after = values.findIndex((each) => each >= value);
  if (after <= 0) return after < 0 ? values.length - 1 : 0;
  return value - values[after - 1] < values[after] - value ? after - 1 : after;
}

/**
 * The JSON that `with_extras` in reel.py has put after a reel.
 * @param {Uint8Array} bytes
 */
export function extrasOf(bytes) {
  const end = bytes.length - 4;
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(end, true);
  return JSON.parse(new TextDecoder().decode(bytes.subarray(end - length, end)));
}

/**
 * The bytes that `compressed` in embedding.py has gzipped and written in base 64.
 * @param {string} text
 */
export async function decompress(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
