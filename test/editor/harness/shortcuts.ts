/**
 * Keys for the commands that only set the scene, since the palette takes most of a second on a busy machine. Unlike
 * VS Code's own keys, they work wherever the focus is. Solve on Cluster has one to reach it where the palette hides it.
 */
export const SHORTCUTS = {
  "workbench.action.quickOpen": "Alt+F1",
  "workbench.action.focusFirstEditorGroup": "Alt+F2",
  "workbench.action.revertAndCloseActiveEditor": "Alt+F3",
  "notifications.clearAll": "Alt+F6",
  "admm.cancel": "Alt+F9",
  "admm.solveOnCluster": "Alt+F7",
};

export const KEYBINDINGS = Object.entries(SHORTCUTS).map(([command, key]) => ({ command, key: key.toLowerCase() }));
