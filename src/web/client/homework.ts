import { recall, remember } from "./page.ts";
import { progressOf, scoreOf } from "./progress.ts";
import { totalText } from "./results.ts";

/** An exercise that could not be made just now counts as it did when it was last seen. */
export function showTotal(): void {
  const items = [...document.querySelectorAll<HTMLElement>(".homework [data-seed]")].map(({ dataset }) => {
    const progress = progressOf(dataset.id ?? "", dataset.seed ?? "");
    return { score: progress ? scoreOf(progress) : 0, points: Number(dataset.points ?? progress?.points) };
  });
  const counted = items.filter(({ points }) => !Number.isNaN(points));
  const [score = 0, points = 0] = (["score", "points"] as const).map((key) =>
    counted.reduce((sum, item) => sum + item[key], 0),
  );
  document.querySelector("#score")?.replaceChildren(totalText(score, points, items.length - counted.length));
}

/**
 * A shared link has no seed, and the server adds one with #new. The first such seed is this browser's own, until its
 * student asks for new versions. Any other address is somebody else's, and changes nothing.
 */
export function resumeHomework(set: HTMLAnchorElement): boolean {
  const key = `set:${set.search}`;
  const own = recall(key);
  if (location.hash === "#new" && own && own !== location.search) {
    location.replace(own);
    return false;
  }
  if (location.hash === "#new" || location.hash === "#renewed") remember(key, location.search);
  else if (own && own !== location.search) document.querySelector("#not-own")?.removeAttribute("hidden");
  history.replaceState(null, "", location.search);
  // With script the answers are in storage. Posting them would check those that the student has not asked to have checked.
  document.querySelector("#homework")?.addEventListener("submit", (event) => {
    event.preventDefault();
    location.reload();
  });
  return true;
}
