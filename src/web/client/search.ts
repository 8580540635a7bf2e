import { announce, fetchPage, queryOf, recall, remember } from "./page.ts";

const PAUSE_MS = 200;

function loadSamples(): void {
  for (const waiting of document.querySelectorAll<HTMLElement>("[data-sample]")) {
    fetchPage(waiting.dataset.sample ?? "").then(
      (page) => waiting.replaceWith(page.querySelector(".prose, .hint") ?? waiting),
      () => {},
    );
  }
}

/** Keeps the ticked exercises across searches and pages, and returns what ticks them again in new results. */
function keepTicks(form: HTMLFormElement): () => void {
  const ticked = new Set(recall("ticked")?.split(",").filter(Boolean));
  const show = (): void => {
    for (const box of document.querySelectorAll<HTMLInputElement>("[name=ids]")) box.checked = ticked.has(box.value);
    form.hidden = ticked.size === 0;
    form.querySelector("button")?.replaceChildren(`Open the ${ticked.size} ticked as a homework set`);
  };
  document.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement) || target.name !== "ids") return;
    if (target.checked) ticked.add(target.value);
    else ticked.delete(target.value);
    remember("ticked", [...ticked].join());
    show();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    remember("ticked", "");
    location.assign(`${form.action}?ids=${[...ticked].join()}`);
  });
  return show;
}

export function enhanceSearch(form: HTMLFormElement, picked: HTMLFormElement): void {
  const showTicks = keepTicks(picked);
  let [timer, latest] = [0, new AbortController()];
  const search = async (): Promise<void> => {
    latest.abort();
    latest = new AbortController();
    const query = new URLSearchParams([...queryOf(form)].filter(([, value]) => value)).toString();
    const url = query ? `/?${query}` : "/";
    history.replaceState(null, "", url);
    const page = await fetchPage(url, { signal: latest.signal });
    const results = page.querySelector("#results") ?? page.querySelector(".trouble");
    document.querySelector("#results")?.replaceChildren(...(results?.childNodes ?? []));
    announce(document.querySelector("#summary")?.textContent ?? "");
    showTicks();
    loadSamples();
  };
  form.addEventListener("input", () => {
    clearTimeout(timer);
    // A search is dropped when a newer one starts, and the button still works if the network failed.
    timer = window.setTimeout(() => search().catch(() => {}), PAUSE_MS);
  });
  showTicks();
  loadSamples();
}
