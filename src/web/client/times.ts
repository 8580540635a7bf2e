export const TIME_FORMAT: Intl.DateTimeFormatOptions = {
  weekday: "short",
  day: "numeric",
  month: "short",
  year: "numeric",
  hour: "numeric",
  minute: "2-digit",
  timeZoneName: "short",
};

export function localiseTimes(): void {
  const format = new Intl.DateTimeFormat(undefined, TIME_FORMAT);
  for (const time of document.querySelectorAll<HTMLTimeElement>("time[data-local]"))
    time.textContent = format.format(new Date(time.dateTime));
  for (const field of document.querySelectorAll<HTMLInputElement>("[data-zone]"))
    field.value ||= format.resolvedOptions().timeZone;
}

/** It counts from what the server said was left, so a wrong clock on this device changes nothing. */
export function runClock(
  clock: HTMLElement,
  say: (text: string) => void,
  onEnding: () => void,
  onEnd: () => void,
): void {
  const ends = Date.now() + Number(clock.dataset.left);
  let warned = Number.POSITIVE_INFINITY;
  const tick = (): void => {
    const seconds = Math.max(0, Math.floor((ends - Date.now()) / 1000));
    clock.textContent =
      seconds > 0 ? `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")} left` : "Time is up";
    clock.classList.toggle("incorrect", seconds <= 300);
    const warning = [0, 60, 300].find((limit) => seconds <= limit && limit < warned);
    if (warning !== undefined) say(`${clock.textContent}. What you have typed is submitted when time runs out.`);
    warned = warning ?? warned;
    if (seconds <= 10) onEnding();
    if (seconds > 0) setTimeout(tick, 250);
    else onEnd();
  };
  tick();
}
