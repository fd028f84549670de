import type { Spectrum } from "../../solver/model/analysis-report";

/** The part of the complex plane that a picture shows from top to bottom. */
export interface Disc {
  re: number;
  im: number;
  radius: number;
}

export const WHOLE_DISC: Disc = { re: 0, im: 0, radius: 1.15 };
const CLOSE_UP = { least: 0.02, most: 0.6 };

export function withConjugates({ eigenvalues }: Spectrum): [number, number][] {
  return eigenvalues.flatMap(([re, im]): [number, number][] =>
    im > 0
      ? [
          [re, im],
          [re, -im],
        ]
      : [[re, im]],
  );
}

/** The index of the spectrum whose α is nearest, as a ratio. */
export function nearestSpectrum(spectra: Spectrum[], alpha: number): number {
  const distances = spectra.map((spectrum) => Math.abs(Math.log(spectrum.alpha / alpha)));
  return distances.indexOf(Math.min(...distances));
}

/** Around the place where the first eigenvalue leaves the circle, wide enough to show how deep inside it can get. */
export function outermostDisc(spectra: Spectrum[]): Disc {
  const leaving = spectra.find(({ rate }) => rate > 1 + 1e-5) ?? spectra[spectra.length - 1];
  const [re, im] = leaving.eigenvalues.at(0) ?? [1, 0];
  const modulus = Math.hypot(re, im);
  const depth = 1 - Math.min(...spectra.map(({ rate }) => rate));
  const radius = Math.max(CLOSE_UP.least, Math.min(CLOSE_UP.most, 8 * depth));
  return modulus > 0 ? { re: re / modulus, im: im / modulus, radius } : WHOLE_DISC;
}
