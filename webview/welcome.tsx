import type { JSX } from "preact";
import { Empty } from "./controls/layout";
import { Button } from "./controls/toolkit";
import { post } from "./host";

export function Welcome(): JSX.Element {
  return (
    <main>
      <h1 class="screen-reader-only">ADMM Workbench</h1>
      <Empty icon="graph-line" title="Solve a model to see how it converges">
        <p>
          Open an <code>.admm</code>, MPS, QPS or LP file and run <strong>ADMM: Solve</strong>. Its residuals, safe
          stepsizes and solution appear here.
        </p>
        <Button icon="new-file" onClick={() => post({ type: "newModel" })}>
          New model from example
        </Button>
      </Empty>
    </main>
  );
}
