/** Thrown once a fault has been reported, or on meeting a name whose declaration failed, so that nothing cascades. */
export const ABANDONED = new Error("The expression depends on a mistake that was already reported.");
