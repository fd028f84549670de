import { check } from "../../../solver";

const started = performance.now();
const { status, size } = check(process.argv[2]);
console.log(JSON.stringify({ status, size, seconds: (performance.now() - started) / 1000 }));
