/** The user's name for each position along one axis. No two are alike. They are users' text, never markup. */
export type AxisLabels = readonly string[];

/** One element for each axis of a shape: its labels, or null where it goes by position. At least one is not null. */
export type Labels = readonly (AxisLabels | null)[];
