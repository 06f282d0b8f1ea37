// Where other files add to the player. Each registers on import, and is imported by player.js.
// A view of its own is an entry of `VIEWS` in stage/views.js, offered by `Scene._views` in Python.

/**
 * @typedef {{ frame: number, phase: number }} Moment
 * @typedef {[layer: string, label: string, paintSwatch: (plot: any) => void]} LegendEntry
 *   `player.shown(layer)` is its switch; the swatch is 30 by 20.
 */

/**
 * Drawn on `stage.live` over the landscape and its members.
 * @typedef {object} Overlay
 * @property {(stage: any, moment: Moment) => void} draw
 * @property {(stage: any, frame: number) => LegendEntry[]} legend what it has to show in this frame
 */

/**
 * Takes the place of the landscape, on both canvases and in the legend, for the frames that it covers.
 * @typedef {Overlay & { covers: (stage: any, frame: number) => boolean }} Takeover
 */

/**
 * Made for each scene, and drawn whenever the frame changes.
 * @typedef {(player: any) => { node: HTMLElement, draw: (player: any) => void } | null} SidePanel
 */

/** @type {Overlay[]} */
export const OVERLAYS = [];
/** @type {Takeover[]} */
export const TAKEOVERS = [];
/** @type {SidePanel[]} */
export const SIDE_PANELS = [];
/**
 * Whether a layer that is not among the scene's own starts switched on; it does if it is not listed.
 * @type {Record<string, (scene: any) => boolean>}
 */
export const SHOWN_AT_FIRST = {};
