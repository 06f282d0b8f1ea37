// The current picture, with its marks and caption, as a PNG or as a WebM film.
import { element } from "../canvas/text.js";

const STRIP_HEIGHT = 58;
const FILM_TYPE = "video/webm";

function download(blob, name) {
  const address = URL.createObjectURL(blob);
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

function wrapped(ctx, text, width) {
  const lines = [""];
  for (const word of text.split(" ")) {
    if (ctx.measureText(`${lines.at(-1)} ${word}`).width > width) lines.push(word);
    else lines.push(`${lines.pop()} ${word}`.trim());
  }
  return lines;
}

function compose(canvas, { stages, theme, timeline }) {
  const { width, height } = stages[0].live.canvas, ratio = window.devicePixelRatio || 1;
  const columns = stages.length === 4 ? 2 : stages.length, cell = height + STRIP_HEIGHT * ratio;
  // A film keeps the size with which it began.
  if (!canvas.dataset.sized) Object.assign(canvas, { width: columns * width, height: (stages.length / columns) * cell });
  canvas.dataset.sized = "yes";
  const ctx = canvas.getContext("2d");
  ctx.fillStyle = theme.paper;
  ctx.fillRect(0, 0, canvas.width, canvas.height);
  ctx.fillStyle = theme.ink;
  ctx.font = `${14 * ratio}px ${theme.font}`;
  stages.forEach((stage, k) => {
    const [x, y] = [(k % columns) * width, Math.floor(k / columns) * cell];
    for (const { canvas: layer } of [stage.ground, stage.live]) ctx.drawImage(layer, x, y);
    const text = [stages.length > 1 && stage.panel.title, stage.captionAt(timeline.moment(k).frame)].filter(Boolean).join(": ");
    wrapped(ctx, text, width - 24 * ratio).slice(0, 3)
      .forEach((line, row) => ctx.fillText(line, x + 12 * ratio, y + height + (16 + 17 * row) * ratio));
  });
  return canvas;
}

export function savePicture(player) {
  compose(element("canvas"), player).toBlob((blob) => download(blob, `optlab-frame-${player.timeline.index}.png`));
}

export const canFilm = () => Boolean(window.MediaRecorder?.isTypeSupported(FILM_TYPE));

/** Records what is played until `stop`. */
export class Film {
  constructor(player) {
    this.player = player;
    this.canvas = compose(element("canvas"), player);
    this.recorder = new MediaRecorder(this.canvas.captureStream(30), { mimeType: FILM_TYPE, videoBitsPerSecond: 4e6 });
    this.recorder.ondataavailable = ({ data }) => download(data, "optlab-run.webm");
    this.recorder.start();
  }

  addFrame() { compose(this.canvas, this.player); }
  stop() { this.recorder.stop(); }
}
