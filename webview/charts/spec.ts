// A chart as plain data. The views make these, and only this folder knows Chart.js.
import type { HeatMap } from "../messages";
import type { Tone } from "../statuses";

/** A colour by its role, or by its place in the palette. The theme decides what it looks like. */
export type Ink = number | Tone | "text";

export interface Axis {
  label: string;
  logarithmic?: boolean;
  /** It counts things, so it has no fractional ticks. */
  whole?: boolean;
  reversed?: boolean;
  /** What its ticks read in place of these whole numbers. */
  names?: ReadonlyMap<number, string>;
  min?: number;
  max?: number;
}

export interface Series {
  label: string;
  ink: Ink;
  style: "line" | "bold" | "faint" | "dashed" | "marked" | "dots" | "ring" | "stems" | "bars";
  /** Rising, except for bars, which lie along it. */
  x: number[];
  /** Null leaves a gap. */
  y: (number | null)[];
  /** How far each point's error bar reaches up and down. */
  errors?: (number | null)[];
  /** What the tooltip calls each point. */
  names?: string[];
  unlisted?: boolean;
}

/** A straight line across the chart, at this value of this axis. */
export interface Guide {
  axis: "x" | "y";
  value: number;
  ink: Ink;
  style: "solid" | "dashed" | "dotted" | "bold" | "labelOnly";
  label?: string;
  /** Puts the label of an upright line at its foot. */
  labelBelow?: boolean;
}

export interface ChartSpec {
  title: string;
  /** What it shows, for those who cannot see it. */
  summary: string;
  /** What an exported picture needs to say, since the page around it is gone. */
  subtitle?: string;
  x: Axis;
  y: Axis;
  series: Series[];
  guides?: Guide[];
  /** Puts the labels of upright guides in one row over the chart. Earlier guides get theirs first. */
  labelsAbove?: boolean;
  /** Shades everything above this value. */
  shadeAbove?: number;
  heatMap?: HeatMap;
  /** Its width over its height, if it should not simply fill the column. */
  aspect?: number;
  /** In pixels, if its content decides it. */
  height?: number;
}

export type Span = [min: number, max: number];
