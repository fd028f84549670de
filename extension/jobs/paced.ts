import { setTimeout } from "node:timers/promises";

const LEAST_PAUSE_MS = 500;

/**
 * Makes `draw` safe to call at any rate. VS Code queues every update of a status item or a notification, so a busy
 * window would fall behind, and answers and Cancel would wait in that queue. After a drawing, the next waits for a pause
 * and for `caughtUp`. All calls meanwhile become one.
 */
export function paced(draw: () => void, caughtUp: () => PromiseLike<unknown>, pauseMs = LEAST_PAUSE_MS): () => void {
  let isWanted = false;
  let isWaiting = false;
  const drawWhileWanted = async (): Promise<void> => {
    isWaiting = true;
    while (isWanted) {
      isWanted = false;
      draw();
      await Promise.allSettled([caughtUp(), setTimeout(pauseMs)]);
    }
    isWaiting = false;
  };
  return () => {
    isWanted = true;
    if (!isWaiting) void drawWhileWanted();
  };
}
