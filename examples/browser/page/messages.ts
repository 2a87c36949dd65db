/** Warnings and errors. Where one names a flag that the page has a control for, a button leads there. */
import { FLAGS } from "../job.js";
import { byId, element } from "./dom.js";

type Kind = "error" | "warning";

const HEADINGS: Record<Kind, string> = { error: "That did not work.", warning: "Please note." };

export function clearMessages(...kinds: Kind[]): void {
  for (const kind of kinds) byId(`${kind}s`).replaceChildren();
}

export function showMessage(kind: Kind, message: string): void {
  const list = byId(`${kind}s`);
  if ([...list.querySelectorAll(".text")].some(({ textContent }) => textContent === message)) return;
  const flags: string[] = message.match(/(?<=\s|^)--[a-z][a-z-]*/g) ?? [];
  const controls = Object.entries(FLAGS).flatMap(([name, flag]) =>
    flags.includes(flag) ? (document.querySelector<HTMLElement>(`#${name}, #${name}-choose`) ?? []) : [],
  );
  const text = element(
    "p",
    {},
    element("strong", {}, HEADINGS[kind]),
    " ",
    element("span", { className: "text" }, message),
  );
  const aside =
    flags.length > 0 && controls.length === 0
      ? [
          element(
            "p",
            { className: "hint" },
            "Words that start with two dashes are options of the command line.",
          ),
        ]
      : [];
  list.append(element("div", { className: `message ${kind}` }, text, ...controls.map(buttonTo), ...aside));
  if (kind === "error") list.scrollIntoView({ block: "nearest" });
}

function buttonTo(control: HTMLElement): HTMLElement {
  const name = control.closest(".control, .step")!.querySelector(".name")!.textContent;
  const onclick = (): void => {
    control.closest("details")?.setAttribute("open", "");
    control.focus();
  };
  return element("button", { type: "button", className: "link", onclick }, `Go to “${name}”`);
}
