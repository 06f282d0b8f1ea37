// The connection on which drafts are asked for. A request that gets no answer is refused as "unreachable".
import { decodeScene } from "../player/decode.js";

const ANSWER_TIME = 8000;
const RETRY_TIME = 5000;

/** The page's first address lies directly under the app's root, whatever a proxy has put in front of that. */
function draftAddress() {
  const first = performance.getEntriesByType("navigation")[0]?.name ?? location.href;
  return new URL("_optlab/drafts", first).href.replace(/^http/, "ws");
}

class DraftSocket {
  constructor() {
    this.count = 0;
    this.failedAt = -Infinity;
    /** @type {Map<number, (answer: any) => void>} */
    this.waiting = new Map();
    /** @type {Promise<WebSocket> | null} */
    this.opened = null;
  }

  connect() {
    if (this.opened || performance.now() - this.failedAt < RETRY_TIME) return;
    this.opened = new Promise((resolve) => {
      const socket = new WebSocket(draftAddress());
      socket.binaryType = "arraybuffer";
      socket.onopen = () => resolve(socket);
      socket.onmessage = ({ data }) => this.waiting.get(new DataView(data).getUint32(0, true))?.(decodeScene(new Uint8Array(data, 4)));
      socket.onerror = () => { this.failedAt = performance.now(); };
      socket.onclose = () => {
        this.opened = null;
        for (const settle of this.waiting.values()) settle({ refused: "unreachable" });
      };
    });
  }

  /** @param {object} message @returns {Promise<any>} */
  ask(message) {
    this.connect();
    if (!this.opened) return Promise.resolve({ refused: "unreachable" });
    const n = ++this.count;
    this.opened.then((socket) => this.waiting.has(n) && socket.send(JSON.stringify({ ...message, n })));
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.waiting.get(n)?.({ refused: "unreachable" }), ANSWER_TIME);
      this.waiting.set(n, (answer) => {
        clearTimeout(timer);
        this.waiting.delete(n);
        resolve(answer);
      });
    });
  }
}

export const draftSocket = new DraftSocket();
