import { announce, fetchPage, onReturn, recall, remember } from "./page.ts";

const PAUSE_MS = 200;

function loadSamples(): void {
  for (const waiting of document.querySelectorAll<HTMLElement>("[data-sample]")) {
    fetchPage(waiting.dataset.sample ?? "").then(
      (page) => waiting.replaceWith(page.querySelector(".prose, .hint") ?? waiting),
      () => {},
    );
  }
}

/** The ticks live in storage alone, so that every tab and every earlier page shows the same ones. Returns what shows them. */
function keepTicks(form: HTMLFormElement): () => void {
  const ticked = (): string[] => recall("ticked")?.split(",").filter(Boolean) ?? [];
  const show = (): void => {
    const ids = ticked();
    for (const box of document.querySelectorAll<HTMLInputElement>("[name=ids]")) box.checked = ids.includes(box.value);
    form.hidden = ids.length === 0;
    for (const button of form.querySelectorAll<HTMLElement>("[data-label]"))
      button.textContent = button.dataset.label?.replace("#", String(ids.length)) ?? "";
  };
  const keep = (ids: string[]): void => {
    remember("ticked", ids.join());
    show();
  };
  document.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement) || target.name !== "ids") return;
    keep([...ticked().filter((id) => id !== target.value), ...(target.checked ? [target.value] : [])]);
  });
  form.addEventListener("reset", () => keep([]));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const carried = [...form.querySelectorAll<HTMLInputElement>("[type=hidden]")].map(
      ({ name, value }) => `&${name}=${encodeURIComponent(value)}`,
    );
    location.assign(
      `${event.submitter?.getAttribute("formaction") ?? form.action}?ids=${ticked().join()}${carried.join("")}`,
    );
    if ("once" in form.dataset) remember("ticked", "");
  });
  onReturn(show);
  return show;
}

export function enhanceSearch(form: HTMLFormElement, picked: HTMLFormElement): void {
  const showTicks = keepTicks(picked);
  let [timer, latest] = [0, new AbortController()];
  const search = async (): Promise<void> => {
    latest.abort();
    latest = new AbortController();
    const query = new URLSearchParams(
      [...new FormData(form)].flatMap(([name, value]) => (value ? [[name, String(value)]] : [])),
    ).toString();
    const url = query ? `${form.action}?${query}` : form.action;
    history.replaceState(null, "", url);
    const { signal } = latest;
    const page = await fetchPage(url, { signal }).catch(() => undefined);
    // A search is dropped when a newer one starts.
    if (signal.aborted) return;
    const results = page?.querySelector("#results") ?? page?.querySelector(".trouble");
    const outage = Object.assign(document.createElement("p"), { id: "summary", className: "trouble" });
    outage.append("The server could not be reached. Press Search to try again.");
    document.querySelector("#results")?.replaceChildren(...(results?.childNodes ?? [outage]));
    announce(document.querySelector("#summary")?.textContent ?? "");
    showTicks();
    loadSamples();
  };
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(search, PAUSE_MS);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void search();
  });
  showTicks();
  loadSamples();
}
