import type { PanelState, View } from "./messages";

export interface ViewProps {
  state: PanelState;
  open: (view: View) => void;
}
