// A click on a download also commits what was just typed. It waits for that rerun, or it would fetch the file from before.

const DOWNLOAD_BUTTON = '[data-testid="stDownloadButton"] button';
/** Typing that changed nothing starts no rerun. */
const RERUN_START_TIME = 2000;
const QUIET_TIME = 200;

function guardDownloads() {
  const app = document.querySelector("[data-test-script-state]");
  if (!app) return;
  const running = () => app.getAttribute("data-test-script-state") !== "notRunning";
  // While a field has the focus, what was typed may not have been sent yet.
  let [typing, committedAt, changedAt, replaying] = [false, -Infinity, 0, false];
  const commit = () => {
    if (typing) [typing, committedAt] = [false, performance.now()];
  };
  document.addEventListener("input", ({ target }) => { typing ||= !(target instanceof Element && target.closest(".ol-transport")); }, true);
  document.addEventListener("focusout", commit, true);
  document.addEventListener("optlab-release", commit);
  document.addEventListener("keydown", ({ key, target }) => key === "Enter" && target instanceof HTMLInputElement && commit(), true);
  new MutationObserver(() => {
    changedAt = performance.now();
    if (running()) committedAt = -Infinity;
  }).observe(app, { attributeFilter: ["data-test-script-state"] });
  const settled = () => !running() && performance.now() - committedAt > RERUN_START_TIME;

  /** @param {string | null} label */
  const buttonsCalled = (label) => [...document.querySelectorAll(DOWNLOAD_BUTTON)].filter((button) => button.textContent === label);
  document.addEventListener("click", (event) => {
    const button = event.target instanceof Element && event.target.closest(DOWNLOAD_BUTTON);
    if (!button || replaying || settled()) return;
    event.stopPropagation();
    const label = button.textContent, place = buttonsCalled(label).indexOf(button);
    const timer = setInterval(() => {
      if (!settled() || performance.now() - changedAt < QUIET_TIME) return;
      clearInterval(timer);
      replaying = true;
      /** @type {HTMLElement | undefined} */ (buttonsCalled(label)[place])?.click();
      replaying = false;
    }, 50);
  }, true);
}

export default function mountGuard() {
  if (document.body.hasAttribute("data-downloads-guarded")) return;
  document.body.setAttribute("data-downloads-guarded", "");
  guardDownloads();
}
