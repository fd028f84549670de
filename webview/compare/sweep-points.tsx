import type { JSX } from "preact";
import type { Estimate } from "../../solver/model/report";
import { WideTable } from "../controls/layout";
import { StatusLabel } from "../controls/status-label";
import { IconButton } from "../controls/toolkit";
import { counted, formatCount, formatNumber, formatSeconds } from "../format";
import type { Sweep } from "../messages";
import { estimateAt } from "./sweep-specs";

interface PointsProps {
  sweep: Sweep;
  quantities: string[];
  /** Absent if no value can be written into the model. */
  onAdopt?: (value: number) => void;
}

/** A row for each value of a sweep, folded away under a count. */
export function SweepPoints({ sweep, quantities, onAdopt }: PointsProps): JSX.Element {
  const { name, points, planned, least } = sweep;
  const solved = points.filter(({ status }) => status === "solved").length;
  return (
    <details open={solved === 0}>
      <summary>
        {solved} of {counted(planned, "value")} solved
        {points.length < planned && `; it stopped after ${points.length}`}
      </summary>
      <WideTable title="Points of the sweep">
        <thead>
          <tr>
            <th class="numeric">{name}</th>
            <th>
              <span class="status-word">Status</span>
            </th>
            {quantities.map((quantity) => (
              <th class="numeric">{quantity}</th>
            ))}
            <th class="numeric optional">Iterations</th>
            <th class="numeric optional">Time</th>
            <td class="row-action" />
          </tr>
        </thead>
        <tbody>
          {points.map((point, index) => (
            <>
              <tr class={index === least?.point ? "best" : point.reason && "continued"}>
                <td class="numeric">{formatNumber(point.value)}</td>
                <td>
                  <StatusLabel status={point.status} />
                </td>
                {quantities.map((quantity) => (
                  <td class="numeric">{formatEstimate(estimateAt(point, quantity))}</td>
                ))}
                <td class="numeric optional">{formatCount(point.iterations)}</td>
                <td class="numeric optional">{formatSeconds(point.seconds)}</td>
                <td class="row-action">
                  {onAdopt && point.status === "solved" && (
                    <IconButton
                      icon="edit"
                      label={`Write ${name} = ${formatNumber(point.value)} into the model`}
                      onClick={() => onAdopt(point.value)}
                    />
                  )}
                </td>
              </tr>
              {point.reason && (
                <tr>
                  <td />
                  <td class="wrapped caption" colSpan={quantities.length + 4}>
                    {point.reason}
                  </td>
                </tr>
              )}
            </>
          ))}
        </tbody>
      </WideTable>
    </details>
  );
}

export function formatEstimate({ mean, standardError }: Estimate): string {
  return standardError === null
    ? formatNumber(mean, 7)
    : `${formatNumber(mean, 5)} ± ${formatNumber(standardError, 2)}`;
}
