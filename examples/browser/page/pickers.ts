/** The ways to bring files, and the list of those that were brought. */
import countries from "../../../meshes/countries.geojson?url";
import precipitation from "../../../meshes/precipitation.nc?url";
import type { Role } from "../job.js";
import { byId, element } from "./dom.js";
import { formatBytes } from "./format.js";
import { inputs } from "./inputs.js";
import { clearMessages, showMessage } from "./messages.js";

const ROLES: readonly Role[] = ["data", "regions", "grid"];
const SAMPLES = { "precipitation.nc": precipitation, "countries.geojson": countries };

async function fetchSample([name, address]: [string, string]): Promise<File> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  return new File([await response.blob()], name);
}

function refuse(message: string): void {
  clearMessages("error");
  showMessage("error", message);
}

export function listenForFiles(
  take: (files: File[], meant?: Role) => void,
  remove: (role: Role) => void,
): void {
  for (const role of ROLES) {
    const picker = byId<HTMLInputElement>(`${role}-picker`);
    byId(`${role}-choose`).onclick = () => picker.click();
    picker.onchange = () => {
      take([...picker.files!], role);
      // Lets the same file be chosen again.
      picker.value = "";
    };
    byId(`${role}-remove`).onclick = () => {
      remove(role);
      byId(`${role}-choose`).focus();
    };
  }
  byId("sample").onclick = () =>
    Promise.all(Object.entries(SAMPLES).map(fetchSample)).then(
      (files) => {
        take(files);
        byId("result").scrollIntoView({ block: "nearest" });
      },
      () => refuse("The sample could not be loaded. Reload the page, and try again."),
    );

  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    byId("drop-cover").hidden = false;
  };
  document.ondragleave = ({ relatedTarget }) => (byId("drop-cover").hidden ||= !relatedTarget);
  document.ondrop = (event) => {
    byId("drop-cover").hidden = true;
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    const folder = [...event.dataTransfer.items]
      .map((item) => item.webkitGetAsEntry())
      .find((entry) => entry?.isDirectory);
    if (folder) refuse(`${folder.name} is a folder. Drop the files that it holds, or a zip archive of it.`);
    else take([...event.dataTransfer.files]);
  };
}

export function showFiles(): void {
  for (const role of ROLES) {
    const { files = [], sidecars = [] } = inputs[role] ?? {};
    const items = [...files, ...sidecars].map(({ name, size }) =>
      element("li", {}, element("bdi", {}, name), element("span", {}, formatBytes(size))),
    );
    byId(`${role}-files`).replaceChildren(...items);
    byId(`${role}-box`).classList.toggle("filled", items.length > 0);
  }
}
