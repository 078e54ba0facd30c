// Reading the bytes that reel.py describes.

/**
 * @param {Uint8Array} bytes
 * @returns {Reel}
 */
export function unpack(bytes) {
  const buffer = bytes.slice().buffer; // a copy starts at offset 0, as typed views need
  const length = new DataView(buffer).getUint32(0, true);
  const reel = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)));
  /** @type {{ at: number, frames: number, origin: number }[]} */
  const packed = reel.series;
  const series = packed.map(({ at, frames, origin }) => {
    const starts = new Uint32Array(buffer, 4 + length + at, frames + 1);
    const values = new Float32Array(buffer, starts.byteOffset + starts.byteLength, starts[frames]);
    return (/** @type {number} */ frame) =>
      Array.from(values.subarray(starts[frame], starts[frame + 1]), (value) => value + origin);
  });
  return { ...reel, series };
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
