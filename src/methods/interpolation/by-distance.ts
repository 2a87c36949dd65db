/** The nearest centre, and the mean of the nearest few. */
import type { Locator } from "../../topology/locate/locator.js";
import { NearestCells } from "../../topology/nearest.js";
import type { Interpolator } from "./stencil.js";

/** Centres that are kept for when the nearest is missing. Only beside very thin cells are more of them nearer than the holder's. */
const RUNNERS_UP = 8;

/** So near a centre that nothing else counts, but not so near that its inverse overflows. */
const TOUCHING = 1e-150;

export function byDistance(locator: Locator, neighbours: number, spherical: boolean): Interpolator {
  const found = new NearestCells(neighbours);
  return (_x, _y, _holders, main) => {
    found.clear();
    locator.searchNearest(found);
    // Where several centres lie on the target, as on a pole, its own cell counts.
    if (found.count > 1 && found.squares[1] === 0) return;
    for (let k = 0; k < found.count; k++) {
      const chord = Math.sqrt(found.squares[k]);
      main.add(found.cells[k], 1 / Math.max(TOUCHING, spherical ? Math.asin(Math.min(1, chord / 2)) : chord));
    }
  };
}

export function byNearest(locator: Locator): Interpolator {
  const [nearest, several] = [new NearestCells(1), new NearestCells(RUNNERS_UP + 1)];
  return (_x, _y, holders, main, fallback) => {
    nearest.clear();
    locator.searchNearest(nearest);
    main.add(nearest.count > 0 ? nearest.cells[0] : holders.cells[0], 1);
    // A target whose own cells are all missing has no value, so no centre beyond theirs is ever needed.
    let unseen = holders.count - +holders.has(main.cells[0]);
    if (unseen === 0) return;
    several.clear();
    locator.searchNearest(several);
    for (let k = 1; k < several.count && unseen > 0; k++) {
      fallback.add(several.cells[k], 1 / k);
      if (holders.has(several.cells[k])) unseen--;
    }
  };
}
