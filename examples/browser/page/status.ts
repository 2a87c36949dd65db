/** Says what the page is doing, and how far it is. */
import { byId } from "./dom.js";

type State = "waiting" | "working" | "done" | "stopped" | "failed";

/** Without a fraction, the bar only shows that work goes on. */
export function showStatus(state: State, text: string, fraction?: number): void {
  byId("status-bar").dataset.state = state;
  // A screen reader speaks each change.
  if (byId("status").textContent !== text) byId("status").textContent = text;
  if (fraction === undefined) byId("progress").removeAttribute("value");
  else byId<HTMLProgressElement>("progress").value = fraction;
}
