import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Section } from "../controls/layout";
import { IconButton } from "../controls/toolkit";
import { formatNumber } from "../format";
import { act } from "../host";
import { Drawing, toPng, type Scene } from "./draw";
import { Legend } from "./legend";
import { moveSpan, type Move } from "./span";
import type { ChartSpec, Span } from "./spec";
import { useTheme } from "./theme";

/** The part of the x axis in view, or nothing for all of it. Charts that share one move together. */
export type Zoom = [span: Span | undefined, setSpan: (span: Span | undefined) => void];

interface ChartProps {
  spec: ChartSpec;
  zoom?: Zoom;
  size?: "short" | "tall";
  /** Goes between the title and the chart. */
  controls?: ComponentChildren;
  onPoint?: (values: { x?: number; y?: number } | undefined) => void;
  children?: ComponentChildren;
}

const ZOOM_IN: Move = { scale: 0.5 };
const ZOOM_OUT: Move = { scale: 2 };
const RESET: Move = { scale: Infinity };
const KEYS: Partial<Record<string, Move>> = {
  "+": ZOOM_IN,
  "=": ZOOM_IN,
  "-": ZOOM_OUT,
  "0": RESET,
  Escape: RESET,
  ArrowLeft: { shift: -0.25 },
  ArrowRight: { shift: 0.25 },
  Home: { shift: -Infinity },
  End: { shift: Infinity },
};
const ZOOM_HELP = "Plus and minus zoom, the arrow keys pan, and 0 resets.";

export function Chart({ spec, zoom, size = "short", controls, onPoint, children }: ChartProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const drawing = useRef<Drawing>();
  const theme = useTheme();
  const [hidden, setHidden] = useState<ReadonlySet<string>>(new Set());
  const [span, setSpan] = zoom ?? [];
  const move = (how: Move): void => setSpan?.(moveSpan(spec.x, span, how));
  const scene: Scene = {
    spec,
    theme,
    span,
    hidden,
    onSpan: setSpan && ((next) => setSpan(moveSpan(spec.x, next, {}))),
  };

  useLayoutEffect(() => {
    if (drawing.current) drawing.current.redraw(scene);
    else if (canvas.current) drawing.current = new Drawing(canvas.current, scene);
  }, [spec, theme, span, hidden]);
  useEffect(() => () => drawing.current?.destroy(), []);

  function onKeyDown(event: KeyboardEvent): void {
    const how = KEYS[event.key];
    if (!zoom || !how || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(how);
  }

  const save = (): void => act({ kind: "saveChart", title: spec.title, pngBase64: toPng(scene) });
  const shown =
    span && `Showing ${span.map((end) => formatNumber(spec.x.whole ? Math.round(end) : end, 7)).join(" to ")}.`;
  const tools = (
    <div class="chart-tools">
      {span && (
        <IconButton icon="discard" label="Reset zoom (0)" onClick={() => (move(RESET), canvas.current?.focus())} />
      )}
      {span && <IconButton icon="zoom-out" label="Zoom out (−)" onClick={() => move(ZOOM_OUT)} />}
      {zoom && (
        <IconButton icon="zoom-in" label="Zoom in (+, Ctrl+wheel or Shift+drag)" onClick={() => move(ZOOM_IN)} />
      )}
      <IconButton icon="device-camera" label="Save as PNG…" onClick={save} />
    </div>
  );
  return (
    <Section title={spec.title} tools={tools}>
      {controls}
      <div
        class={`chart chart-${size} ${span ? "zoomed" : ""} ${spec.aspect ? "chart-shaped" : ""}`}
        style={{ "--aspect": spec.aspect, "--height": spec.height && `${spec.height}px` }}
      >
        <canvas
          ref={canvas}
          role={zoom ? "application" : "img"}
          tabIndex={zoom && 0}
          aria-label={[spec.summary, shown, zoom && ZOOM_HELP].filter(Boolean).join(" ")}
          onKeyDown={onKeyDown}
          onMouseMove={(event) => onPoint?.(drawing.current?.valuesAt(event))}
          onMouseLeave={() => onPoint?.(undefined)}
        />
      </div>
      <Legend series={spec.series} hidden={hidden} onChange={setHidden} />
      {children}
    </Section>
  );
}

export function useZoom(): Zoom {
  return useState<Span | undefined>(undefined);
}
