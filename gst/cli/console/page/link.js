/** The WebSocket to the command, and what goes over it. */

/**
 * @typedef {[number, number]} Place
 * @typedef {{name: string, position: number[], aim?: number, pattern: number, behind?: string,
 *            midi?: string, channel?: number}} Microphone
 * @typedef {{name: string, pitch?: {length: number, width: number}, microphones: Microphone[]}} Rig
 * @typedef {{file: string, source: string, audio: boolean, fixed: boolean, midi: boolean}} Setup
 * @typedef {{points: Place[], exponent: number, sensitivity: number, follow: boolean, bypass: boolean, learn: number,
 *            faults: [number, string][], states: string[]}} Controls
 * @typedef {{x: number, y: number, gains: number[], driven: number[], peaks: number[], peak: number}} Mix
 * @typedef {{type: string, time: number, x: number, y: number, error: number}} Heard
 * @typedef {{rig?: Rig, setup?: Setup, controls?: Controls, mix?: Mix, event?: Heard, notice?: string,
 *            problem?: string}} Message
 * @typedef {(request: object) => void} Send
 */

const RETRY_MS = 500;
/** The command speaks every second at least, so this long a silence is a dead link that has not been closed. */
const SILENCE_MS = 4000;

/**
 * Connects, and again whenever the link is lost.
 * @param {(message: Message) => void} onMessage
 * @param {(up: boolean) => void} onChange
 * @returns {Send}
 */
export function connect(onMessage, onChange) {
  /** @type {WebSocket} */
  let socket;
  let watchdog = 0;

  function lose() {
    socket.onclose = socket.onmessage = socket.onopen = null;
    socket.close();
    clearTimeout(watchdog);
    onChange(false);
    setTimeout(open, RETRY_MS);
  }

  function watch() {
    clearTimeout(watchdog);
    watchdog = setTimeout(lose, SILENCE_MS);
  }

  function open() {
    socket = new WebSocket(new URL("socket", location.href).href.replace(/^http/, "ws"));
    socket.onopen = () => onChange(true);
    socket.onclose = lose;
    socket.onmessage = (event) => {
      watch();
      onMessage(JSON.parse(event.data));
    };
    watch();
  }

  open();
  return (request) => {
    if (socket.readyState === WebSocket.OPEN) {
      socket.send(JSON.stringify(request));
    }
  };
}
