// On a phone, and while presenting, the sidebar is out of sight. The main sliders then move next to the picture.

const PHONE = "(max-width: 700px)";
const MOST_DOCKED = 4;

/** Each docked slider's place on the page. @type {WeakMap<Element, Element>} */
const homesOfSliders = new WeakMap();

/** @param {HTMLElement} slider */
const setUpOf = (slider) => /^([a-f])\./.exec(slider.dataset.key ?? "")?.[1].toUpperCase() ?? "";

/** @param {any} player @param {string} prefix */
function slidersToDock(player, prefix) {
  if (!player.presenting && !matchMedia(PHONE).matches) return [];
  // A lesson's sliders stand above its player, where a phone shows them already.
  if (prefix && !player.presenting) return [];
  const all = [...document.querySelectorAll(".ol-slider")].map((node) => ({ node: /** @type {HTMLElement} */ (node), home: homesOfSliders.get(node) ?? node }));
  const offered = all
    .filter(({ node, home }) => (prefix ? node.dataset.key?.startsWith(prefix) : "main" in node.dataset && home.closest('[data-testid="stSidebar"]')))
    .sort((a, b) => (a.home.compareDocumentPosition(b.home) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1))
    .map(({ node }) => node);
  // Set-ups that are compared take turns.
  const turn = (/** @type {HTMLElement} */ slider) => offered.filter((other) => setUpOf(other) === setUpOf(slider)).indexOf(slider);
  return offered.toSorted((a, b) => turn(a) - turn(b)).slice(0, MOST_DOCKED);
}

/** Keeps `player.dock` filled; `prefixOf` gives how its sliders' keys start, or undefined if it has none.
 * @param {any} player @param {() => string | undefined} prefixOf
 */
export function keepDocked(player, prefixOf) {
  let pending = 0;
  const arrange = () => {
    const prefix = prefixOf(), docked = [...player.dock.children];
    const wanted = prefix === undefined || !player.node.isConnected ? [] : slidersToDock(player, prefix);
    // Moving a slider would take it out of the hand that holds it.
    if (wanted.length === docked.length && wanted.every((slider, k) => slider === docked[k])) return;
    for (const slider of docked) {
      homesOfSliders.get(slider)?.append(slider);
      homesOfSliders.delete(slider);
    }
    for (const slider of wanted) {
      if (!homesOfSliders.has(slider) && slider.parentElement) homesOfSliders.set(slider, slider.parentElement);
      slider.firstElementChild?.setAttribute("data-set-up", setUpOf(slider));
      player.dock.append(slider);
    }
  };
  const soon = () => {
    cancelAnimationFrame(pending);
    pending = requestAnimationFrame(arrange);
  };
  document.addEventListener("optlab-sliders", soon);
  new ResizeObserver(soon).observe(player.node);
}
