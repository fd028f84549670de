// The rows that time `check`: reading a model's files, matching their labels and building the problem.
import { encode } from "fast-png";
import { seededUniform } from "../../atoms/models";
import { type Bench, formatSeconds, type Row } from "../bench";

interface Checked {
  status: string;
  size?: { variables: number };
  seconds: number;
}

const SUPPLY_PLAN = `data plants = table("plants.csv", key = "plant")
data customers = table("customers.csv", key = "customer")
data lanes = table("lanes.csv", key = ["plant", "customer"])
var flow[rows(lanes)] >= 0
let made = sum(flow, by = lanes.plant)
minimize lanes.cost' * flow
subject to
  capacity: made <= plants.capacity
  demand: sum(flow, by = lanes.customer) >= customers.demand
`;

const PICTURE = `data F = load("picture.png")
var U[rows(F), cols(F)] in [0, 1]
minimize sum_squares(U - F) + 0.2 * tv(U)
`;

function timeCheck(bench: Bench, model: string, variables: number) {
  const { status, size, seconds } = bench.median(() => bench.child<Checked>("timed-check", model));
  return { seconds, fault: size?.variables === variables ? undefined : `the model is ${status}, or of the wrong size` };
}

const lanes: Row = {
  name: "read-lanes",
  measure(bench) {
    const random = seededUniform(1);
    const named = (noun: string, count: number) => Array.from({ length: count }, (_, k) => `${noun} ${k + 1}`);
    const [plants, customers] = [named("Plant", 200), named("Customer", 5000)];
    const table = (name: string, header: string, lines: string[]) =>
      bench.write(name, `${header}\n${lines.join("\n")}\n`);
    table(
      "plants.csv",
      "plant,capacity",
      plants.map((plant) => `${plant},400`),
    );
    table(
      "customers.csv",
      "customer,demand",
      customers.map((customer) => `${customer},10`),
    );
    const lane = (plant: string, customer: string) =>
      `${plant},${customer},${random() > 0.5 ? "rail" : "road"},${(1 + 8 * random()).toFixed(3)}`;
    const file = table(
      "lanes.csv",
      "plant,customer,mode,cost",
      plants.flatMap((plant) => customers.map((customer) => lane(plant, customer))),
    );
    const { seconds, fault } = timeCheck(bench, bench.write("supply.admm", SUPPLY_PLAN), 1e6);
    const peer = bench.median(() => bench.peer<{ seconds: number }>("pandas", file) ?? { seconds: NaN }).seconds;
    return [
      {
        work: "Checking a supply plan of 1,000,000 lanes",
        product: formatSeconds(seconds),
        against: peer ? `${formatSeconds(peer)} for pandas' read_csv of the lanes` : "pandas is not installed",
        figure: seconds / peer || undefined,
        target: { atMost: 5 },
        fault,
      },
    ];
  },
};

const picture: Row = {
  name: "read-picture",
  measure(bench) {
    const [side, random] = [512, seededUniform(2)];
    const data = Uint8Array.from({ length: side * side }, (_, k) => (k % side < side / 2 ? 40 : 130) + 80 * random());
    bench.write("picture.png", encode({ width: side, height: side, data, channels: 1 }));
    const { seconds, fault } = timeCheck(bench, bench.write("picture.admm", PICTURE), side * side);
    const work = "Checking a 512 × 512 picture under tv";
    return [{ work, product: formatSeconds(seconds), against: "1 s", figure: seconds, target: { atMost: 1 }, fault }];
  },
};

export const READING_ROWS = [lanes, picture];
