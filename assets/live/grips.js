// For each kind of handle: where its grips lie, what moving one does to the link's numbers, and its outline.

/** @typedef {[number, number]} Place A point of the plane that is drawn. */
/** @typedef {Record<string, number[]>} Numbers The numbers under each of a handle's keys. */
/** @typedef {{ kind: string, label: string, values: Numbers, axes?: number[], frame?: number[], limits?: Record<string, number[]> }} Handle */
/** @typedef {{ label: string, role: "point" | "move" | "size", at: Place, moveTo: (place: Place) => Numbers }} Grip */
/** @typedef {{ grips: Grip[], outlines: Place[][] }} Figure */
/** @typedef {{ box: number[], round: (value: number, axis: number) => number }} Ground */

const OUTLINE_POINTS = 96;

/** @param {number} value @param {number} low @param {number} high */
const within = (value, low, high) => Math.min(high, Math.max(low, value));
/** @param {(share: number) => Place} path */
const sampled = (path) => Array.from({ length: OUTLINE_POINTS + 1 }, (_, k) => path(k / OUTLINE_POINTS));

/** @param {Handle} handle @param {Numbers} values @param {Ground} ground @returns {Figure} */
function pointFigure({ label }, values, { box, round }) {
  const [[key, [x, y]]] = Object.entries(values);
  /** @param {Place} place */
  const moveTo = (place) => ({ [key]: place.map((value, axis) => within(round(value, axis), box[2 * axis], box[2 * axis + 1])) });
  return { grips: [{ label, role: "point", at: [x, y], moveTo }], outlines: [] };
}

/** @param {Handle} handle @param {Numbers} values @param {Ground} ground @returns {Figure} */
function rectangleFigure({ label, axes = [0, 1] }, values, { box, round }) {
  const [[key, ends]] = Object.entries(values);
  // On the graph of one variable the second axis is f, and the region is a strip.
  const spans = [0, 1].map((k) => (k < axes.length ? ends.slice(2 * axes[k], 2 * axes[k] + 2) : box.slice(2)));
  /** @param {(span: number[], k: number) => number[]} change */
  const changed = (change) => {
    const next = [...ends];
    axes.forEach((axis, k) => next.splice(2 * axis, 2, ...change(spans[k], k).map((end) => within(round(end, k), box[2 * k], box[2 * k + 1]))));
    return { [key]: next };
  };
  const [[left, right], [bottom, top]] = spans;
  /** @type {Grip} */
  const centre = {
    label: `${label}: centre`, role: "move", at: [(left + right) / 2, (bottom + top) / 2],
    moveTo: (place) => changed(([low, high], k) => {
      const start = within(place[k] - (high - low) / 2, box[2 * k], box[2 * k + 1] - (high - low));
      return [start, start + high - low];
    }),
  };
  /** @param {string} name @param {number} side @returns {Grip} */
  const corner = (name, side) => ({
    label: `${label}: ${name} corner`, role: "size", at: [spans[0][side], spans[1][side]],
    moveTo: (place) => changed(([low, high], k) => {
      const least = Math.min(high - low, (box[2 * k + 1] - box[2 * k]) / 100);
      return side ? [low, Math.max(place[k], low + least)] : [Math.min(place[k], high - least), high];
    }),
  });
  return {
    grips: [centre, corner("lower left", 0), corner("upper right", 1)],
    outlines: [[[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]],
  };
}

/**
 * An added constraint is measured in (u, v), the shares of the opening view.
 * @typedef {[string, Grip["role"], Place, (u: number, v: number) => Record<string, number>]} ShapeGrip
 * @type {Record<string, (values: Record<string, number>) => { grips: ShapeGrip[], outlines: Place[][] }>}
 */
const SHAPES = {
  disc({ centre_x: x, centre_y: y, radius }) {
    const angle = Math.atan2(0.5 - y, 0.5 - x + 1e-9); // towards the middle, where the rim is in view
    return {
      grips: [
        ["centre", "move", [x, y], (u, v) => ({ centre_x: u, centre_y: v })],
        ["radius", "size", [x + radius * Math.cos(angle), y + radius * Math.sin(angle)], (u, v) => ({ radius: Math.hypot(u - x, v - y) })],
      ],
      outlines: [sampled((t) => [x + radius * Math.cos(2 * Math.PI * t), y + radius * Math.sin(2 * Math.PI * t)])],
    };
  },
  ring(values) {
    const { centre_x: x, centre_y: y, radius, thickness } = values;
    const outer = SHAPES.disc(values), inner = SHAPES.disc({ ...values, radius: radius * (1 - thickness) });
    return {
      grips: [...outer.grips, ["thickness", "size", inner.grips[1][2], (u, v) => ({ thickness: 1 - Math.hypot(u - x, v - y) / radius })]],
      outlines: [...outer.outlines, ...inner.outlines],
    };
  },
  "half-plane"({ angle, offset }) {
    const [across, up] = [Math.cos(angle * Math.PI / 180), Math.sin(angle * Math.PI / 180)], arm = 0.15;
    /** @param {number} along @returns {Place} */
    const onLine = (along) => [0.5 + offset * across - along * up, 0.5 + offset * up + along * across];
    const turn = (/** @type {number} */ u, /** @type {number} */ v) => (Math.atan2(v - 0.5, u - 0.5) - Math.atan2(arm, offset)) * 180 / Math.PI;
    return {
      grips: [
        ["offset", "move", onLine(0), (u, v) => ({ offset: (u - 0.5) * across + (v - 0.5) * up })],
        ["direction", "size", onLine(arm), (u, v) => ({ angle: Math.round(turn(u, v) + 720) % 360 })],
      ],
      outlines: [[onLine(-3), onLine(3)]],
    };
  },
  curve({ height, amplitude, waves }) {
    return {
      grips: [
        ["height", "move", [Math.min(0.95, 0.5 / waves), height], (_, v) => ({ height: v })],
        ["crest", "size", [0.25 / waves, height + amplitude], (u, v) => ({ amplitude: v - height, waves: 0.25 / Math.max(u, 0.01) })],
      ],
      outlines: [sampled((u) => [u, height + amplitude * Math.sin(2 * Math.PI * waves * u)])],
    };
  },
};

/** @param {Handle} handle @param {Numbers} values @returns {Figure} */
function shapeFigure({ kind, label, frame = [], limits = {}, axes = [0, 1] }, values) {
  const stem = Object.keys(values)[0].replace(/[^.]*$/, "");
  const named = Object.fromEntries(Object.entries(values).map(([key, [value]]) => [key.slice(stem.length), value]));
  const { grips, outlines } = SHAPES[kind]?.(named) ?? { grips: [], outlines: [] };
  const movable = grips.filter(([, , at, move]) => Object.keys(move(...at)).every((each) => stem + each in limits));
  /** @param {Place} shares */
  const placeOf = (shares) => /** @type {Place} */ (axes.map((axis) => frame[axis] + shares[axis] * frame[axis + 2]));
  return {
    grips: movable.map(([name, role, at, move]) => ({
      label: `${label}: ${name}`, role, at: placeOf(at),
      moveTo: (place) => {
        const [u, v] = [0, 1].map((axis) => (place[axes[axis]] - frame[axis]) / frame[axis + 2]);
        return Object.fromEntries(Object.entries(move(u, v)).map(([each, value]) => {
          const [low, high] = limits[stem + each];
          return [stem + each, [within(Number(value.toFixed(3)), low, high)]];
        }));
      },
    })),
    outlines: outlines.map((outline) => outline.map(placeOf)),
  };
}

/** The handle as it stands after the hand's `changes`. @param {Handle} handle @param {Record<string, string>} changes @param {Ground} ground */
export function figureOf(handle, changes, ground) {
  const values = Object.fromEntries(Object.entries(handle.values).map(([key, numbers]) => [key, changes[key]?.split(",").map(Number) ?? numbers]));
  if (handle.kind === "point") return pointFigure(handle, values, ground);
  return handle.kind === "rectangle" ? rectangleFigure(handle, values, ground) : shapeFigure(handle, values);
}
