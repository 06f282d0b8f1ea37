// The views beside the stage, and the transport below it.
import { canFilm, savePicture } from "./saving.js";
import { element, setText } from "../canvas/text.js";
import { TRAIL_LENGTHS } from "../stage/trails.js";
import { VIEWS } from "../stage/views.js";

const ICONS = {
  Play: "M7 4l13 8-13 8z",
  Pause: "M6 4h4v16H6zM14 4h4v16h-4z",
  "Step back": "M6 5h2.5v14H6zM19 5v14l-10-7z",
  "Step forward": "M15.5 5H18v14h-2.5zM5 5v14l10-7z",
  "Zoom in": "M11 5h2v6h6v2h-6v6h-2v-6H5v-2h6z",
  "Zoom out": "M5 11h14v2H5z",
  More: "M4 10h4v4H4zM10 10h4v4h-4zM16 10h4v4h-4z",
  "Reset view": "M12 4l9 8h-3v7h-4v-5h-4v5H6v-7H3z",
};
const SPEEDS = [0.25, 0.5, 1, 2, 4, 8];

function showIcon(button, name) {
  if (button.title === name) return button;
  button.title = name;
  button.setAttribute("aria-label", name);
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
  return button;
}

const iconButton = (name, onclick) => showIcon(element("button", { type: "button", class: "ol-icon", onclick }), name);
const textButton = (label, title, onclick) => element("button", { type: "button", title, onclick }, label);

function setPressed(button, pressed) {
  if (button.getAttribute("aria-pressed") !== `${pressed}`) button.setAttribute("aria-pressed", pressed);
}

export class Controls {
  constructor(player) {
    this.player = player;
    this.play = iconButton("Play", () => player.togglePlay());
    this.play.classList.add("ol-play");
    this.slider = element("input", {
      type: "range", min: 0, step: 1, "aria-label": "Frame", oninput: () => player.seek(Number(this.slider.value)),
    });
    const speed = element("select", {
      "aria-label": "Speed", title: "Speed", onchange: () => { player.timeline.speed = Number(speed.value); },
    }, ...SPEEDS.map((factor) => element("option", factor === 1 ? { value: 1, selected: "" } : { value: factor }, `${factor}×`)));
    this.follow = textButton("Follow", "Let the camera go where the members go", () => player.toggleFollow());
    this.cameraButtons = [
      this.follow,
      iconButton("Zoom out", () => player.steer((camera) => camera.zoom(2))),
      iconButton("Zoom in", () => player.steer((camera) => camera.zoom(0.5, player.focus()))),
      iconButton("Reset view", () => player.steer((camera) => camera.moveTo(camera.plane.home))),
    ];
    this.trails = element("select", { "aria-label": "Trails", onchange: () => player.setTrails(this.trails.value) },
      ...TRAIL_LENGTHS.map((length) => element("option", { value: length }, `${length} trails`)));
    const saving = (act) => () => { this.showMenu(false); act(); };
    this.menu = element("div", { class: "ol-menu", hidden: "" },
      textButton("PNG", "Save this frame as a picture", saving(() => savePicture(player))),
      ...(canFilm() ? [textButton("Video", "Play from the start and save it as a WebM film", saving(() => player.toggleFilm()))] : []));
    this.save = textButton("Save", "Save a picture or a video", () => (player.film ? player.toggleFilm() : this.showMenu(this.menu.hidden)));
    const saver = element("div", {
      class: "ol-save", onfocusout: ({ relatedTarget }) => relatedTarget && !saver.contains(relatedTarget) && this.showMenu(false),
    }, this.save, this.menu);
    document.addEventListener("pointerdown", ({ target }) => saver.contains(target) || this.showMenu(false));
    this.present = textButton("Present", "Fill the screen, with larger marks and text", () => player.togglePresenting());
    const more = iconButton("More", () => more.setAttribute("aria-expanded", player.node.classList.toggle("ol-open")));
    more.classList.add("ol-more");
    this.transport = element("div", { class: "ol-transport" },
      iconButton("Step back", () => player.step(-1)), this.play, iconButton("Step forward", () => player.step(1)), this.slider, more,
      element("div", { class: "ol-extras" }, speed, this.trails, element("div", { class: "ol-camera" }, ...this.cameraButtons), saver, this.present));
    this.views = element("div", { class: "ol-views", role: "group", "aria-label": "View" });
  }

  showMenu(open) {
    this.menu.hidden = !open;
    this.save.setAttribute("aria-expanded", open);
  }

  rebuild() {
    const { player } = this, { views, options } = player.scene, key = JSON.stringify(views);
    if (!player.drafting) this.slider.max = player.timeline.last;
    this.follow.hidden = !player.scene.camera;
    this.trails.hidden = !options.figures;
    this.trails.value = player.trailsOf(player.scene.panels[0]);
    if (key === this.viewsKey) return;
    this.viewsKey = key;
    this.views.replaceChildren(...(views.length > 1 ? views : []).map(([name, label]) =>
      element("button", { type: "button", "data-view": name, onclick: () => player.showView(name) }, label)));
  }

  draw() {
    const { timeline, camera, view, film, presenting, drafting } = this.player;
    showIcon(this.play, timeline.playing ? "Pause" : "Play");
    if (!drafting && this.slider.value !== `${timeline.index}`) this.slider.value = timeline.index;
    setPressed(this.follow, camera.following);
    setText(this.save, film ? "Stop and save" : "Save");
    setText(this.present, presenting ? "Leave" : "Present");
    for (const button of this.views.children) setPressed(button, button.dataset.view === view);
    for (const button of [...this.cameraButtons, this.trails]) button.disabled = !VIEWS[view]?.map;
    this.save.disabled = view === "surface";
  }
}
