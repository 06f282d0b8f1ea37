// A field of one line would join pasted lines with spaces, and "x <= 4 y <= 6" is another constraint.

/** Stands for a line break until the page has shared the lines out among its fields. */
const BREAK = " ⏎ ";
const WHOLE_EXERCISE = /^\W*(?:min|max).*(?:subject to|such that|s\.\s?[ta]\.|sujeto a)/i;

/** @param {ClipboardEvent} event */
function keepLines(event) {
  const field = event.target;
  if (!(field instanceof HTMLInputElement) || !field.closest(".st-key-blackboard")) return;
  const text = (event.clipboardData?.getData("text/plain") ?? "").trim();
  if (!/[\r\n]/.test(text) && !WHOLE_EXERCISE.test(text)) return;
  event.preventDefault();
  if (/^\W*(?:min|max)|subject to|sujeto a/im.test(text)) field.select();
  // Unlike setting the value, this reaches React and the field's own undo.
  document.execCommand("insertText", false, text.split(/\r\n?|\n/).join(BREAK) + BREAK);
}

export default function listen() {
  document.addEventListener("paste", keepLines, true);
  return () => document.removeEventListener("paste", keepLines, true);
}
