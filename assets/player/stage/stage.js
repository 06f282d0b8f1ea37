// One panel: its canvases, title and caption, and what the pointer does on it.
import { TAKEOVERS } from "../extensions.js";
import { listenForGestures } from "./gestures.js";
import { memberAt } from "./story.js";
import { anyoneGlides } from "./members.js";
import { Plot } from "../canvas/plot.js";
import { Surface } from "./surface.js";
import { asWritten, element, formatCount, formatNumber, objectiveName, setText } from "../canvas/text.js";
import { groupColour } from "../canvas/theme.js";
import { VIEWS } from "./views.js";

const HOVER_CONSTRAINTS = 10;

export class Stage {
  constructor(player, place) {
    Object.assign(this, { player, place, curves: [], heads: [], story: [], picked: -1, inView: new Set(), scenery: new Set() });
    this.ground = new Plot({ class: "ol-ground", "aria-hidden": "true" });
    this.live = new Plot({ class: "ol-live", role: "img" });
    this.surface = new Surface(this);
    this.tip = element("div", { class: "ol-tip", hidden: "" });
    this.picture = element("div", { class: "ol-picture" }, this.ground.canvas, this.live.canvas, this.surface.node, this.tip);
    this.title = element("b");
    this.standing = element("span");
    this.caption = element("p", { class: "ol-panel-caption" });
    this.heading = element("div", { class: "ol-panel-title" }, this.title, this.standing);
    this.node = element("div", { class: "ol-panel" }, this.heading, this.picture, this.caption);
    listenForGestures(this);
  }

  get panel() { return this.player.scene.panels[this.place]; }
  get onMap() { return Boolean(VIEWS[this.player.view]?.map) && !this.takeover; }

  refreshGround(key, paint, revision = this.player.revision) {
    const { canvas } = this.ground, whole = `${key} ${revision} ${canvas.clientWidth} ${canvas.clientHeight}`;
    if (whole !== this.groundKey) paint();
    this.groundKey = whole;
  }

  captionAt(frame) {
    const { frames, captions } = this.panel;
    const { scene, committed, drafting } = this.player, cutShort = scene !== committed && drafting.upto !== null;
    const numbered = scene.options.figures && (cutShort || frame < captions.length - 1);
    const generation = frames.generation[frame];
    return (numbered ? `${generation ? `Generation ${formatCount(generation)}` : "Start"} · ` : "") + captions[frame];
  }

  draw(moment) {
    const { player, panel } = this, { frames } = panel, { frame } = moment;
    const key = `${frame} ${anyoneGlides(panel, frame) ? moment.phase : 1} ${player.camera.range} ${player.camera.moving} ${player.revision}`;
    if (key === this.drawnFor) return;
    this.drawnFor = key;
    const before = this.takeover;
    this.takeover = player.view === "landscape" ? TAKEOVERS.find((each) => each.covers(this, frame)) : undefined;
    // A takeover may paint the ground without `refreshGround`.
    if (this.takeover !== before) this.groundKey = null;
    if (player.view === "surface") this.surface.show(frame); else (this.takeover ?? VIEWS[player.view]).draw(this, moment);
    if (player.stages.length === 1) return;
    setText(this.title, panel.title);
    this.heading.style.borderColor = groupColour(player.theme, this.place);
    const best = frames.bestViolation[frame] > 0 ? "none feasible" : `best ${objectiveName(player.scene.plane)} ${formatNumber(asWritten(player.scene.plane, frames.bestF[frame]))}`;
    const spent = frames.evaluations[frame], cost = `${formatCount(spent)} evaluation${spent === 1 ? "" : "s"}`;
    setText(this.standing, player.scene.options.figures ? best : cost);
    setText(this.caption, this.captionAt(frame));
  }

  hover(px, py) {
    const { live, values, tip } = this, { plane } = this.player.scene, { names, graph } = plane, member = memberAt(this, px, py);
    live.canvas.style.cursor = member < 0 ? "" : "pointer";
    tip.hidden = !(this.onMap && values && live.holds(px, py));
    if (tip.hidden) return;
    const [x, y] = live.pointAt(px, py), at = (grid) => values.valueAt(grid, x, y);
    const constraints = values.constraints.map(({ name, values: grid, equality }) => ({ name, value: at(grid), equality }));
    if (constraints.length > HOVER_CONSTRAINTS) constraints.sort((a, b) => b.value - a.value);
    tip.textContent = [
      `${names[0]} = ${formatNumber(x, 5)}${graph ? "" : `   ${names[1]} = ${formatNumber(y, 5)}`}`,
      `f ≈ ${formatNumber(asWritten(plane, at(values.f)), 5)}`,
      ...(this.felt ? [`with penalty ≈ ${formatNumber(asWritten(plane, at(this.felt)), 5)}`] : []),
      ...constraints.slice(0, HOVER_CONSTRAINTS).map(({ name, value, equality }) =>
        `${name} ≈ ${formatNumber(value, 3)}${equality ? "" : value <= 0 ? "  met" : "  violated"}`),
      ...(member < 0 || member === this.picked ? [] : ["Click to follow this one"]),
    ].join("\n");
    tip.style.left = `${px > live.width / 2 ? px - 14 - tip.offsetWidth : px + 14}px`;
    tip.style.top = `${py > live.height / 2 ? py - 14 - tip.offsetHeight : py + 14}px`;
  }
}
