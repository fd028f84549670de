/** A scalar, a vector or a matrix. Entries are stored column by column. */
export type Shape = readonly [] | readonly [length: number] | readonly [rows: number, cols: number];
