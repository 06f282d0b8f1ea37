// The entry point, for Streamlit's component and for the stand-alone page.
import { Drafting } from "../live/drafting.js";
import { decodeScene } from "./decode.js";
import { Player } from "./player.js";

// Streamlit calls again with each new scene, and the player must outlive those calls.
const players = new Map();
let lastUsed = null;

function keyboardPlayer(target) {
  const inView = [...players.values()].filter((player) => player.node.isConnected && (player.visible || player.presenting));
  const own = inView.find((player) => player.node.contains(target));
  if (own || target.closest("input, textarea, select, button, a, summary, [role=slider], [role=tab], [role=option], [role=grid]")) return own;
  return inView.includes(lastUsed) ? lastUsed : inView[0];
}

function onKey(event) {
  const player = keyboardPlayer(event.target), { key, target } = event;
  if (!player || event.ctrlKey || event.metaKey || event.altKey || target.closest("select")) return;
  if (key === " " && !target.closest("button")) player.togglePlay();
  else if (key === "ArrowRight" || key === "ArrowLeft") player.step(key === "ArrowRight" ? 1 : -1);
  else if (key === "Escape" && player.presenting) player.togglePresenting();
  else return;
  event.preventDefault();
}

export default function mount({ data, parentElement, setStateValue, setTriggerValue }) {
  const scene = decodeScene(data);
  if (!players.size) document.addEventListener("keydown", onKey);
  if (!players.has(scene.key)) {
    const player = new Player();
    player.node.addEventListener("pointerdown", () => { lastUsed = player; });
    player.live = new Drafting(player);
    players.set(scene.key, player);
  }
  const player = players.get(scene.key);
  if (player.node.parentElement !== parentElement) {
    parentElement.append(player.node);
    player.asked = null;
  }
  player.live.arrive(scene, {
    dropped: (release) => setStateValue?.("release", release),
    zoomed: (view) => setStateValue?.("view", view),
    clicked: (point) => setTriggerValue?.("click", point),
  });
}
