// What the hand does to sliders and handles. They and the player are separate components, so they talk by events.

/** @typedef {Record<string, string>} Changes Keys of the page's link, with their new texts. */
/** @typedef {{ n: number, changes: Changes }} Release */

const KEY_PAUSE = 350;
/** The server confirms each release by its number; after so many milliseconds it is taken for lost. */
export const CONFIRMATION_TIME = 3000;

/** @param {(changes: Changes) => void} listener */
export function onHold(listener, options = {}) {
  document.addEventListener("optlab-hold", (event) => listener(/** @type {CustomEvent} */ (event).detail), options);
}

/** @param {(release: Release) => void} listener */
export function onRelease(listener) {
  document.addEventListener("optlab-release", (event) => listener(/** @type {CustomEvent} */ (event).detail));
}

/** One control's changes from the first move to the release, by pointer or by keys. */
export class Hold {
  /** @param {HTMLElement} control @param {(release: Release) => void} commit */
  constructor(control, commit) {
    this.commit = commit;
    /** @type {Changes | null} */
    this.changes = null;
    this.pressed = false;
    this.timer = 0;
    this.released = 0;
    control.addEventListener("pointerdown", () => { this.pressed = true; });
    control.addEventListener("touchstart", () => { this.pressed = true; }, { passive: true });
    // "change" does not fire when a drag ends where it began, and fires on every arrow key.
    for (const end of ["pointerup", "pointercancel", "touchend", "touchcancel", "blur"]) control.addEventListener(end, () => this.release());
  }

  /** @param {Changes} changes */
  move(changes) {
    this.changes = { ...this.changes, ...changes };
    document.dispatchEvent(new CustomEvent("optlab-hold", { detail: changes }));
    clearTimeout(this.timer);
    if (!this.pressed) this.timer = window.setTimeout(() => this.release(), KEY_PAUSE);
  }

  release() {
    clearTimeout(this.timer);
    this.pressed = false;
    if (!this.changes) return;
    this.released = Math.max(Date.now(), this.released + 1);
    const release = { n: this.released, changes: this.changes };
    this.changes = null;
    document.dispatchEvent(new CustomEvent("optlab-release", { detail: release }));
    this.commit(release);
  }

  /** Whether what the server sent is older than the hand. @param {number} acknowledged */
  isAheadOf(acknowledged) {
    return Boolean(this.changes) || (acknowledged < this.released && Date.now() - this.released < CONFIRMATION_TIME);
  }
}
