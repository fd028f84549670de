import { useEffect, useState } from "preact/hooks";
import type { Ink } from "./spec";

const PALETTE_SIZE = 8;

/** A canvas cannot use the style sheet's variables, so this reads them out. */
export interface Theme {
  font: string;
  color(role: Ink | "page" | "grid" | "border"): string;
}

/** The style sheet's variable for a colour. */
export function colorVariable(role: Parameters<Theme["color"]>[0]): string {
  return typeof role === "number" ? `--series-${role % PALETTE_SIZE}` : `--${role}`;
}

export function translucent(color: string, percent: number): string {
  return `color-mix(in srgb, ${color} ${percent}%, transparent)`;
}

/** A new object whenever VS Code changes the theme. */
export function useTheme(): Theme {
  const [theme, setTheme] = useState(readTheme);
  useEffect(() => {
    const observer = new MutationObserver(() => setTheme(readTheme()));
    observer.observe(document.documentElement, { attributeFilter: ["style"] });
    observer.observe(document.body, { attributeFilter: ["class"] });
    return () => observer.disconnect();
  }, []);
  return theme;
}

function readTheme(): Theme {
  const style = getComputedStyle(document.body);
  return { font: style.fontFamily, color: (role) => style.getPropertyValue(colorVariable(role)) };
}
