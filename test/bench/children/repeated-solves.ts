// Solves a model 100 times, and prints the most memory in use over solves 11 to 20 and over the last ten.
import { solve } from "../../../solver/index";

const sizes = Array.from({ length: 100 }, () => {
  const { status } = solve(process.argv[2], { settings: { threads: 1 } });
  if (status !== "solved") throw new Error(`A solve ended with the status ${status}.`);
  return process.memoryUsage.rss();
});
console.log(JSON.stringify({ early: Math.max(...sizes.slice(10, 20)), late: Math.max(...sizes.slice(-10)) }));
