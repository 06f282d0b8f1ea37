// The player: it holds the playhead, the camera and the layer switches while scenes come and go.
import "./boundary/balance.js";
import "./boundary/section.js";
import { Camera } from "./playback/camera.js";
import { directedView, widenedToHold } from "./playback/direction.js";
import { Controls } from "./playback/controls.js";
import { SHOWN_AT_FIRST } from "./extensions.js";
import { tileFor } from "./ground/ground.js";
import { Film } from "./playback/saving.js";
import { fitCaption } from "./side/captions.js";
import { Side } from "./side/side.js";
import { Stage } from "./stage/stage.js";
import { element, setText } from "./canvas/text.js";
import { themeOf } from "./canvas/theme.js";
import { Timeline } from "./playback/timeline.js";

const RESAMPLE_DELAY = 250;
const PRESENTATION_SCALE = 1.55;

const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

export class Player {
  constructor() {
    Object.assign(this, { revision: 0, landscapeRevision: 0, scale: 1, stages: [], switches: new Map(), visible: true, presenting: false });
    /** Functions called after every draw. */
    this.overlays = new Set();
    /** Room for a page's sliders beside the picture. */
    this.dock = element("div", { class: "ol-dock" });
    this.holdCamera = false;
    this.timeline = new Timeline();
    this.controls = new Controls(this);
    this.side = new Side(this);
    this.panels = element("div", { class: "ol-panels" });
    this.caption = element("p", { class: "ol-caption" });
    this.footnote = element("p", { class: "ol-footnote" });
    this.node = element("div", { class: "ol-player", role: "group", "aria-label": "Player" },
      element("div", { class: "ol-body" }, this.panels, element("div", { class: "ol-column" }, this.controls.views, this.side.node)),
      this.dock, this.controls.transport, element("div", { class: "ol-words" }, this.caption, this.footnote));
    this.node.addEventListener("fullscreenchange", () => this.setPresenting(document.fullscreenElement === this.node));
    this.resizing = new ResizeObserver(() => this.scene && this.refresh());
    this.resizing.observe(this.node);
    new IntersectionObserver((entries) => {
      this.visible = entries.at(-1).isIntersecting;
      this.wake();
    }, { threshold: 0.3 }).observe(this.node);
    document.fonts.ready.then(() => this.scene && this.refresh());
  }

  shown = (name) => this.switches.get(name) ?? this.scene.layers.find((layer) => layer.name === name)?.shown
    ?? SHOWN_AT_FIRST[name]?.(this.scene) ?? true;

  trailsOf(panel) { return this.trails ?? this.committed.panels[this.scene.panels.indexOf(panel)]?.trails ?? panel.trails; }
  get equalScales() { return this.scene.options.equal_scales || this.scene.plane.trueShape; }

  /** The run before the last change. */
  get ghost() {
    const earlier = this.scene === this.committed ? this.previous : this.committed;
    return this.scene.options.figures && earlier?.panels.length === this.scene.panels.length ? earlier : null;
  }

  /** `host` takes the zoomed range and clicks back to Python. */
  load(scene, host) {
    const old = this.scene, { timeline } = this, { options } = scene, newPlane = scene.plane.id !== old?.plane.id;
    const { drafting } = this;
    if (scene.id !== this.committed?.id) {
      this.previous = !newPlane && scene.opening === old.opening ? this.committed : null;
      this.band = null;
    }
    Object.assign(this, { scene, host, committed: scene, drafting: null });
    if (newPlane) this.camera = new Camera(scene.plane);
    this.camera.plane = scene.plane;
    if (!scene.views.some(([name]) => name === this.view) || scene.opening !== old.opening) this.view = scene.view;
    if (newPlane || scene.opening !== old.opening) {
      // A page that opens at the end is about the problem, and wants its whole box.
      this.camera.following = Boolean(scene.camera) && options.follow && options.start !== "end";
      this.stages.forEach((stage) => { stage.picked = -1; });
      this.trails = null;
    }
    this.camera.following &&= Boolean(scene.camera);
    this.camera.easing = Boolean(drafting) && !newPlane;
    timeline.load(scene);
    if (drafting && !newPlane && scene.opening === old.opening) {
      timeline.seek(timeline.indexAt(drafting.upto));
      if (drafting.playing && drafting.upto !== null) timeline.play();
    } else if (scene.id !== old?.id || scene.opening !== old.opening) {
      const fresh = newPlane || scene.opening !== old.opening || timeline.playing || timeline.finished;
      if (options.start === "end") timeline.seek(timeline.last);
      else if (fresh && options.start === "play" && !prefersStillness()) timeline.play(true);
      else if (fresh) timeline.seek(0);
    }
    this.arrange();
    this.refresh(scene.landscape === old?.landscape);
    this.askForDetail();
  }

  /** Pause for drafts. Gives the evaluations at the playhead, or null at the end; the next `load` goes on from there. */
  beginDraft() {
    const { timeline } = this, { playing, index, last } = timeline;
    if (this.drafting) return this.drafting.upto;
    this.seek(index);
    this.drafting = { playing, upto: index === last ? null : timeline.evaluations, view: this.camera.range };
    return this.drafting.upto;
  }

  /** Show what `Scene.pack_draft` packed. Only the canvases and texts change. */
  showDraft(draft) {
    if (!this.drafting) this.beginDraft();
    const old = this.scene, fresh = draft.plane.tiles.length > 0 && draft.ground !== old.ground;
    const plane = draft.plane.tiles.length ? { ...draft.plane, id: old.plane.id } : old.plane;
    if (!fresh && plane !== old.plane) plane.tiles = [...old.plane.tiles.filter((tile) => !tile.drafted), { ...draft.plane.tiles[0], drafted: true }];
    if (fresh || draft.backdrop) this.landscapeRevision++;
    this.scene = { ...old, ...draft, plane, ticks: null, id: `draft ${++this.revision}`, landscape: fresh || draft.backdrop ? "" : old.landscape };
    this.band = null;
    this.camera.plane = plane;
    this.drafting.view = widenedToHold(this.drafting.view, this.scene);
    this.camera.easing = true;
    this.timeline.load(this.scene);
    this.timeline.seek(this.timeline.last);
    this.node.dataset.scene = this.scene.id;
    this.side.redraft();
    this.draw();
    this.wake();
  }

  /** The spread of other seeds on the convergence chart: `{ evaluations, low, median, high, seeds }` in minimised f, or null. */
  showBand(band) {
    this.band = band;
    this.side.redraft();
    this.draw();
  }

  arrange() {
    const { panels, options, footnote, id } = this.scene, { node } = this;
    if (panels.length !== this.stages.length) {
      this.stages.forEach((stage) => { stage.surface.close(); this.resizing.unobserve(stage.picture); });
      this.stages = panels.map((_, place) => new Stage(this, place));
      // Docked sliders and a long footnote take room from the picture while the player keeps its size.
      this.stages.forEach((stage) => this.resizing.observe(stage.picture));
      this.panels.replaceChildren(...this.stages.map((stage) => stage.node));
    }
    this.stages.forEach(({ live, panel }) => live.canvas.setAttribute("aria-label", `${panel.title || "The run"}, described by the caption`));
    Object.assign(node.dataset, { panels: panels.length, scene: id });
    node.style.setProperty("--ol-height", options.height);
    const [x0, x1, y0, y1] = this.scene.plane.home;
    node.style.setProperty("--ol-shape", this.equalScales ? Math.min(1.4, Math.max(0.5, (y1 - y0) / (x1 - x0))) : 1);
    node.classList.toggle("ol-clickable", options.clickable);
    node.classList.toggle("ol-plain", !options.figures);
    node.classList.toggle("ol-wide", options.figures && [2, 3].includes(panels.length));
    setText(this.footnote, footnote);
  }

  /** Redraw everything, the legend too. The landscape is slow to paint, so a scene may keep it. */
  refresh(keepLandscape = false) {
    if (!keepLandscape) this.landscapeRevision++;
    if (!this.node.isConnected) return;
    this.revision++;
    this.theme = themeOf(this.node);
    this.node.style.setProperty("--ol-paper", this.theme.paper);
    this.node.dataset.view = this.view;
    this.controls.rebuild();
    this.side.rebuild();
    this.draw();
    this.wake();
  }

  draw() {
    this.direct(0);
    this.stages.forEach((stage, k) => stage.draw(this.timeline.moment(k)));
    setText(this.caption, this.stages.length === 1 ? this.stages[0].captionAt(this.timeline.moment(0).frame) : "");
    this.side.draw();
    for (const { caption } of this.stages.length === 1 ? [this] : this.stages) fitCaption(caption);
    this.controls.draw();
    this.node.dataset.range = this.camera.range.join(" ");
    this.film?.addFrame();
    for (const overlay of this.overlays) overlay(this);
  }

  /** Start the animation loop, which stops by itself when nothing moves. */
  wake() {
    if (this.pending || !this.scene) return;
    let before = performance.now();
    const tick = (now) => {
      const seconds = Math.max(0, Math.min(0.25, (now - before) / 1000)), { timeline, camera } = this;
      before = now;
      this.pending = null;
      if (!this.node.isConnected) return;
      const running = timeline.playing && (this.visible || this.presenting || Boolean(this.film));
      // While Streamlit makes the next run, the old one holds still and leaves the processor to that.
      if (running && !this.node.closest('[data-stale="true"]')) timeline.advance(seconds);
      this.direct(seconds);
      if (this.film && !timeline.playing) this.toggleFilm();
      this.draw();
      if (running || camera.moving) this.pending = requestAnimationFrame(tick);
    };
    this.pending = requestAnimationFrame(tick);
  }

  /** Put the camera where the director wants it. After an interruption it eases back, by `seconds` of its way. */
  direct(seconds) {
    const { camera, timeline, drafting, committed } = this, still = prefersStillness();
    camera.moving = false;
    if (!camera.following || this.holdCamera) return;
    const { range, moving } = drafting ? { range: drafting.view } : directedView(committed.camera, timeline.time, still);
    camera.easing &&= !still && camera.approach(range, seconds);
    if (!camera.easing) camera.range = range;
    camera.moving = camera.easing || Boolean(moving && timeline.playing && this.visible);
  }

  /** Where the zoom button aims: the best point so far, if it is in view. */
  focus() {
    const { bestX, bestY } = this.scene.panels[0].frames, { frame } = this.timeline.moment(0), [x0, x1, y0, y1] = this.camera.range;
    const [x, y] = [bestX[frame], bestY[frame]];
    return x >= x0 && x <= x1 && y >= y0 && y <= y1 ? [x, y] : this.camera.centre;
  }

  askForDetail() {
    clearTimeout(this.detailTimer);
    this.detailTimer = setTimeout(() => {
      const { plane } = this.scene, { range, following } = this.camera, wish = `${this.scene.id} ${range}`;
      if (following || this.drafting || wish === this.asked || tileFor(plane, range).cells > 0.6 * plane.tiles[0].side) return;
      this.asked = wish;
      this.host.zoomed({ plane: plane.id, range });
    }, RESAMPLE_DELAY);
  }

  steer(move) { move(this.camera); this.wake(); this.askForDetail(); }
  seek(index) { if (this.scene !== this.committed) return; this.timeline.seek(index); this.draw(); this.wake(); }
  step(by) { this.seek(this.timeline.index + by); }
  toggleLayer(name) { this.switches.set(name, !this.shown(name)); this.refresh(); }
  setTrails(length) { this.trails = length; this.switches.delete("trails"); this.refresh(true); }

  /** Pick out one member of a stage, or with -1 or the same again, none. */
  pick(stage, member) {
    if (member < 0 && stage.picked < 0) return;
    stage.picked = member === stage.picked ? -1 : member;
    this.revision++;
    this.draw();
  }

  clicked(point) { if (this.scene.options.clickable) this.host.clicked(point); }

  showView(name) {
    this.view = name;
    // The surface is slow to redraw, so it opens as a still picture.
    if (name === "surface") this.timeline.seek(this.timeline.index);
    this.refresh();
  }

  togglePlay() {
    if (this.scene !== this.committed) return undefined;
    if (this.timeline.playing) return this.seek(this.timeline.index);
    this.timeline.play();
    this.controls.draw();
    return this.wake();
  }

  toggleFollow() {
    if (this.camera.following) this.steer((camera) => camera.moveTo(camera.range));
    else this.steer((camera) => { Object.assign(camera, { following: true, easing: true }); });
  }

  toggleFilm() {
    this.film?.stop();
    if (!this.film) {
      this.timeline.play(true);
      this.draw();
    }
    this.film = this.film ? null : new Film(this);
    this.wake();
  }

  togglePresenting() {
    if (document.fullscreenElement === this.node) return document.exitFullscreen();
    this.setPresenting(!this.presenting);
    // Where full screen is refused, the player still fills the window.
    return this.presenting && this.node.requestFullscreen?.().catch(() => {});
  }

  setPresenting(presenting) {
    Object.assign(this, { presenting, scale: presenting ? PRESENTATION_SCALE : 1 });
    this.node.classList.toggle("ol-presenting", presenting);
    this.refresh();
  }
}
