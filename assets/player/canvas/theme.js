// Colours after Okabe and Ito, adjusted to stand out on a light or a dark ground.

const LIGHT = {
  ink: "#16202b", grey: "#66717e", blue: "#0072b2", sky: "#3d9fd8", green: "#008a64", orange: "#d98c00",
  red: "#d55e00", pink: "#b8568d", yellow: "#b3a000",
  paper: "#ffffff", faint: "rgba(22,32,43,.12)", level: "rgba(40,70,100,.24)",
  veil: "rgba(158,154,148,.44)", hatch: "rgba(50,50,50,.36)", band: "rgba(240,228,66,.4)", met: "rgba(0,138,100,.2)", gold: "#ffd23f",
  low: [255, 252, 236], high: [190, 214, 231], wall: [226, 160, 128], tones: [[255, 246, 180], [150, 214, 196], [156, 148, 214]],
};
const DARK = {
  ink: "#f2f5f8", grey: "#a4afbc", blue: "#56b4e9", sky: "#a5dbfa", green: "#2fd0a0", orange: "#f5b236",
  red: "#ff8440", pink: "#ec9cc9", yellow: "#f0e442",
  paper: "#0e1117", faint: "rgba(242,245,248,.16)", level: "rgba(200,220,240,.2)",
  veil: "rgba(16,16,16,.62)", hatch: "rgba(220,220,220,.3)", band: "rgba(240,228,66,.17)", met: "rgba(47,208,160,.22)", gold: "#ffd23f",
  low: [72, 98, 118], high: [30, 46, 70], wall: [112, 56, 34], tones: [[78, 74, 30], [24, 76, 72], [52, 44, 104]],
};
const GROUP_COLOURS = ["blue", "orange", "green", "pink", "red", "sky", "yellow", "grey"];

/** The palette that suits the text colour around `node`. */
export function themeOf(node) {
  const style = getComputedStyle(node);
  const [red, green, blue] = (style.color.match(/[\d.]+/g) ?? [0, 0, 0]).map(Number);
  const palette = red + green + blue > 384 ? DARK : LIGHT;
  return { ...palette, paper: style.getPropertyValue("--st-background-color") || palette.paper, font: style.fontFamily };
}

export const groupColour = (theme, group) => theme[GROUP_COLOURS[group % GROUP_COLOURS.length]];

/** From blue at -1 through grey to red at 1. */
export function shadeColour(theme, shade) {
  const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const end = channels(shade < 0 ? theme.blue : theme.red), share = Math.min(1, Math.abs(shade));
  return `rgb(${[160, 166, 172].map((middle, i) => middle + share * (end[i] - middle))})`;
}
