/** The array, or a longer copy of it. */
export function withRoomFor<Numbers extends Int32Array | Float64Array>(length: number, array: Numbers): Numbers {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => Numbers)(2 * length);
  longer.set(array);
  return longer;
}
