// Keeps one player in step with the hand: one draft is asked for at a time, and the newest wish goes next.
import { keepDocked } from "./dock.js";
import { CONFIRMATION_TIME, onHold, onRelease } from "./hand.js";
import { HandleLayer } from "./handles.js";
import { draftSocket } from "./socket.js";

/**
 * What a page sends with its scene.
 * @typedef {object} LiveData
 * @property {string} draft The server's function that makes drafts.
 * @property {string | null} band And the one that runs other seeds.
 * @property {string} link
 * @property {string} prefix Only keys that start so concern this player.
 * @property {number} acknowledged The number of the last release that the scene takes in.
 * @property {import("./grips.js").Handle[]} handles
 */

const BUSY_PAUSE = 250;
const MOST_SLOW_DRAFTS = 2;
const RESTING_TIME = 900;
const BAND_TRIES = 3;

export class Drafting {
  /** @param {any} player */
  constructor(player) {
    this.player = player;
    /** @type {LiveData | null} */
    this.live = null;
    /** @type {any} */
    this.host = null;
    /** @type {import("./hand.js").Changes} */
    this.changes = {};
    /** From the first move until the page's scene has caught up. */
    this.active = false;
    this.held = false;
    this.wished = false;
    this.asking = false;
    this.released = 0;
    this.slowDrafts = 0;
    /** Counts the page's scenes, so that a late answer is known as late. */
    this.epoch = 0;
    /** @type {number | null} */
    this.upto = null;
    this.ground = "";
    /** @type {any[]} */
    this.undrawn = [];
    this.timer = 0;
    this.bandTimer = 0;
    this.bandOf = "";
    /** @type {WeakMap<object, HandleLayer>} */
    this.layers = new WeakMap();
    player.overlays.add(() => this.drawHandles());
    keepDocked(player, () => this.live?.prefix);
    onHold((changes) => this.concerns(changes) && this.move(changes));
    onRelease(({ n, changes }) => this.concerns(changes) && Object.assign(this, { held: false, released: n }));
  }

  /** @param {import("./hand.js").Changes} changes */
  concerns(changes) {
    const { live } = this;
    return live !== null && this.player.node.isConnected && Object.keys(changes).every((key) => key.startsWith(live.prefix));
  }

  /** A scene from the page. One that is older than the hand is shown only if no newer one comes. @param {any} scene @param {any} host */
  arrive(scene, host) {
    this.host = host;
    clearTimeout(this.timer);
    const behind = scene.live?.acknowledged < this.released && Date.now() - this.released < CONFIRMATION_TIME;
    if (this.active && (this.held || behind)) {
      this.timer = window.setTimeout(() => this.arrive(scene, host), CONFIRMATION_TIME);
      return;
    }
    Object.assign(this, { live: scene.live, changes: {}, active: false, wished: false, undrawn: [], epoch: this.epoch + 1 });
    this.player.holdCamera = false;
    this.player.load(scene, host);
    if (!this.live) return;
    draftSocket.connect();
    this.askForBand(BAND_TRIES);
  }

  /** @param {import("./hand.js").Release} release */
  drop(release) { this.host.dropped(release); }

  /** @param {import("./hand.js").Changes} changes */
  move(changes) {
    if (this.held && Object.entries(changes).every(([key, text]) => this.changes[key] === text)) return;
    if (!this.active) {
      // The playhead stays at the same cost, or each draft would show a first frame that no parameter changes.
      this.upto = this.player.beginDraft();
      this.ground = this.player.scene.ground;
      this.bandOf = "";
    }
    if (!this.held) this.slowDrafts = 0;
    clearTimeout(this.bandTimer);
    clearTimeout(this.timer);
    Object.assign(this.changes, changes);
    Object.assign(this, { active: true, held: true, wished: true });
    this.askForDraft();
    this.drawHandles();
  }

  async askForDraft() {
    const { live, epoch, player } = this;
    // After a release the page makes the whole scene, and a draft would only be in its way.
    if (!live || this.asking || !this.wished || !this.held || this.slowDrafts >= MOST_SLOW_DRAFTS) return;
    Object.assign(this, { asking: true, wished: false });
    const set = { ...this.changes };
    const draft = await draftSocket.ask({ function: live.draft, link: live.link, set, upto: this.upto, ground: this.ground, range: [...player.camera.range] });
    // The first try may have been slow only because it had something to load.
    if (draft.refused === "slow") Object.assign(this, { slowDrafts: this.slowDrafts + 1, wished: true });
    if (draft.refused === "busy") {
      await new Promise((resolve) => { setTimeout(resolve, BUSY_PAUSE); });
      this.wished = true;
    }
    this.asking = false;
    const wanted = !draft.refused && epoch === this.epoch;
    if (wanted) this.ground = draft.ground;
    // Ask before drawing, so that Python and the browser work at the same time.
    this.askForDraft();
    if (wanted && this.undrawn.push({ draft, set }) === 1) requestAnimationFrame(() => this.drawDrafts());
  }

  drawDrafts() {
    const drafts = this.undrawn.splice(0);
    drafts.forEach(({ draft, set }, k) => {
      // Later drafts count on a landscape that came with an earlier one.
      if (k < drafts.length - 1 && !draft.plane?.tiles?.length) return;
      this.player.showDraft(draft);
      this.player.node.dataset.draft = new URLSearchParams(set).toString();
    });
  }

  /** @param {number} tries */
  askForBand(tries) {
    const { live, player } = this, { id } = player.scene;
    clearTimeout(this.bandTimer);
    if (!live?.band || !tries || this.bandOf === id) return;
    this.bandTimer = window.setTimeout(async () => {
      if (!player.node.isConnected) return;
      const band = await draftSocket.ask({ function: live.band, link: live.link });
      if (this.active || player.scene.id !== id) return;
      if (band.refused === "busy") this.askForBand(tries - 1);
      else this.bandOf = id;
      if (!band.refused) player.showBand(band);
    }, RESTING_TIME * 4 ** (BAND_TRIES - tries));
  }

  drawHandles() {
    for (const stage of this.player.stages) {
      if (!this.layers.has(stage) && this.live?.handles.length) this.layers.set(stage, new HandleLayer(this, stage));
      this.layers.get(stage)?.draw();
    }
  }
}
