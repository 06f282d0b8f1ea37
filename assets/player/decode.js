// Reads the bytes that optlab/player/packing.py writes.

const ARRAY_TYPES = { f8: Float64Array, f4: Float32Array, i4: Int32Array, u2: Uint16Array, u1: Uint8Array };

export function decodeScene(bytes) {
  // Streamlit hands over a view at an odd offset, and typed arrays need an aligned one.
  const buffer = bytes.slice().buffer;
  const headerLength = new DataView(buffer).getUint32(0, true);
  const header = new TextDecoder().decode(new Uint8Array(buffer, 8, headerLength));
  return JSON.parse(header, (_, value) => {
    if (!value?.$) return value;
    const [type, start, length, origin] = value.$;
    if (type === "b2") return new Float32Array(Uint32Array.from(new Uint16Array(buffer, 8 + headerLength + start, length), (bits) => bits << 16).buffer);
    const array = new ARRAY_TYPES[type](buffer, 8 + headerLength + start, length);
    if (!origin) return array;
    const absolute = new Float64Array(length);
    for (let i = 0; i < length; i++) absolute[i] = array[i] + origin;
    return absolute;
  });
}
