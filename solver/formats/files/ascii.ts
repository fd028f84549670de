/** An enum, because the bundler writes its values into the loops that look at every byte of a large file. */
export const enum Ascii {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  DosEndOfFile = 26,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Percent = 37,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Point = 46,
  Zero = 48,
  Colon = 58,
  LowerE = 101,
}
