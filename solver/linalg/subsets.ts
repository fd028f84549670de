/** out[k] = values[indices[k]] */
export function pick(
  values: Float64Array,
  indices: Int32Array,
  out: Float64Array = new Float64Array(indices.length),
): Float64Array {
  for (let k = 0; k < indices.length; k++) out[k] = values[indices[k]];
  return out;
}

/** out[indices[k]] = values[k] */
export function scatter(values: Float64Array, indices: Int32Array, out: Float64Array): Float64Array {
  for (let k = 0; k < indices.length; k++) out[indices[k]] = values[k];
  return out;
}
