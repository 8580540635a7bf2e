/** Another page of this site, parsed. It is not live, so nothing in it runs or loads. */
export async function fetchPage(url: string, init?: RequestInit): Promise<Document> {
  const response = await fetch(url, { ...init, headers: { accept: "text/html", "x-has-script": "1" } });
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/** Has a screen reader say it. */
export function announce(text: string): void {
  document.querySelector("#announcer")?.replaceChildren(text);
}

export function queryOf(form: HTMLFormElement, submitter?: HTMLElement | null): URLSearchParams {
  return new URLSearchParams([...new FormData(form, submitter)].map(([name, value]) => [name, String(value)]));
}

/** A browser may forbid storage, and the pages then work without memory. */
export function recall(key: string): string | undefined {
  try {
    return localStorage.getItem(`testbank:${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(`testbank:${key}`, value);
  } catch {
    // As in recall.
  }
}
