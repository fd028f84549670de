import { setTimeout } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { paced } from "../../../extension/jobs/paced";

test("a window that is behind gets no more updates until it has caught up, and then one for them all", async () => {
  const draw = vi.fn();
  let catchUp;
  const update = paced(draw, () => new Promise((resolve) => (catchUp = resolve)), 0);
  for (let k = 0; k < 5; k++) await setTimeout(2, update());
  expect(draw).toHaveBeenCalledTimes(1);
  catchUp();
  await expect.poll(() => draw.mock.calls.length).toBe(2);
  catchUp();
  await setTimeout(5);
  expect(draw).toHaveBeenCalledTimes(2);
});
