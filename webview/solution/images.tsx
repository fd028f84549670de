import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Section } from "../controls/layout";
import { IconButton } from "../controls/toolkit";
import { formatNumber } from "../format";
import { act, useAnswer, useChoice } from "../host";
import type { GreyImage } from "../messages";

interface ImagesProps {
  job: number;
  variable: string;
  controls: JSX.Element;
}

/** A matrix in grey beside the pictures that the model loads, with a pixel for every entry. They scroll together. */
export function Images({ job, variable, controls }: ImagesProps): JSX.Element {
  const images = useAnswer(job, { about: "images", variable }) ?? [];
  const [fits, setFits] = useChoice("fitImages", false);
  const row = useRef<HTMLDivElement>(null);
  const answer = images.at(-1);

  function scrollAlike({ scrollLeft, scrollTop }: HTMLElement): void {
    for (const frame of row.current?.querySelectorAll(".image-frame") ?? []) frame.scrollTo(scrollLeft, scrollTop);
  }

  function save(): void {
    const address = [...(row.current?.querySelectorAll("canvas") ?? [])].at(-1)?.toDataURL();
    if (address) act({ kind: "saveChart", title: variable, pngBase64: address.slice(address.indexOf(",") + 1) });
  }

  const tools = (
    <div class="chart-tools">
      <IconButton
        icon={fits ? "screen-full" : "screen-normal"}
        label={fits ? "Show at full size" : "Shrink to fit"}
        onClick={() => setFits(!fits)}
      />
      <IconButton icon="device-camera" label="Save as PNG…" onClick={save} />
    </div>
  );
  return (
    <Section title={variable} tools={tools}>
      {controls}
      <div ref={row} class={fits ? "images images-fit" : "images"}>
        {images.map((image) => (
          <figure>
            <div
              class="image-frame"
              role="group"
              aria-label={image.name}
              tabIndex={0}
              onScroll={(event) => scrollAlike(event.currentTarget)}
            >
              <Grey image={image} />
            </div>
            <figcaption class="caption">
              {image === answer ? "Answer" : "Data"}: <code>{image.name}</code>
            </figcaption>
          </figure>
        ))}
      </div>
      {answer && (
        <p class="caption">
          Black is {formatNumber(answer.range[0])} and white is {formatNumber(answer.range[1])} in{" "}
          <code>{variable}</code>.
        </p>
      )}
    </Section>
  );
}

function Grey({ image }: { image: GreyImage }): JSX.Element {
  const { name, rows, cols, levels } = image;
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const bytes = atob(levels);
    const pixels = new ImageData(cols, rows);
    pixels.data.fill(255);
    for (let k = 0; k < bytes.length; k++) pixels.data.fill(bytes.charCodeAt(k), 4 * k, 4 * k + 3);
    canvas.current?.getContext("2d")?.putImageData(pixels, 0, 0);
  }, [image]);
  return (
    <canvas
      ref={canvas}
      width={cols}
      height={rows}
      role="img"
      aria-label={`${name}, in grey`}
      style={{ "--width": `${cols}px` }}
    />
  );
}
