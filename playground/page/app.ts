// Joins the buttons and keys of the page to the playground.
import type { Backend } from "../../src/runtime/engine.js";
import { byId, saveFile, toast } from "./dom.js";
import type { Addition } from "./edits.js";
import { exhibits } from "./gallery.js";
import { linkTo, sharedIn } from "./link.js";
import { Playground } from "./playground.js";

/** The address follows the case, so that a reload loses nothing. Browsers limit how often it may change. */
const addressMilliseconds = 500;
let addressTimer: ReturnType<typeof setTimeout> | undefined;

const playground = new Playground(() => {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => updateAddress().catch(() => {}), addressMilliseconds);
});

async function updateAddress(): Promise<string> {
  const link = await linkTo(playground.shared);
  history.replaceState(null, "", link);
  return link;
}

async function openAddress(): Promise<void> {
  const shared = await sharedIn(location.hash).catch((error: Error) => toast(error.message));
  if (shared || !playground.editor.text) playground.open(shared ?? { text: exhibits[0].text, files: {} });
}

/** Of the buttons in a group, the last that was clicked is pressed. */
function choose(group: string, onChoice: (value: string, event: MouseEvent) => void): void {
  const buttons = [...byId(group).querySelectorAll("button")];
  for (const button of buttons) {
    button.onclick = (event) => {
      for (const other of buttons) other.ariaPressed = String(other === button);
      onChoice(button.value, event);
    };
  }
}

function toggle(id: string, onChange: (isPressed: boolean) => void): void {
  const button = byId(id);
  button.onclick = () => onChange((button.ariaPressed = String(button.ariaPressed !== "true")) === "true");
}

choose("tools", (tool, { detail: pointerClicks }) => {
  playground.tool = tool as Addition;
  byId("picture").dataset.tool = tool;
  // A key has no pointer to say where.
  if (pointerClicks === 0 && (tool !== "probe" || document.activeElement === byId("tool-probe"))) {
    (document.activeElement as HTMLElement).blur();
    playground.add();
  }
});
choose("backends", (backend) => playground.setBackend(backend as Backend));
choose("tabs", (shown) => ["yaml", "program"].forEach((id) => (byId(id).hidden = id !== shown)));
toggle("grids", () => playground.refreshView());
toggle("pause", (isPaused) => playground.setPlaying(!isPaused));
byId("restart").onclick = () => playground.restart();
byId("mode").onchange = () => playground.refreshView();
byId("fault-line").onclick = () => {
  byId("tab-yaml").click();
  playground.editor.goTo(playground.faultLine ?? 1);
};

byId("share").onclick = () =>
  updateAddress().then(
    (link) =>
      Promise.resolve()
        .then(() => navigator.clipboard.writeText(link))
        .then(() => toast("The link is copied. It holds the whole case."))
        .catch(() => toast("The address of this page now holds the whole case. Copy it from there.")),
    (error: Error) => toast(error.message),
  );

for (const button of byId("downloads").querySelectorAll("button")) {
  button.onclick = () => {
    const { value } = button;
    const contents = { yaml: playground.editor.text, csv: playground.traces.toCsv() }[value];
    byId("downloads").hidePopover();
    if (value === "png" || value === "npy") playground.session.send({ kind: "download", format: value });
    else if (contents) saveFile(value === "csv" ? "probes.csv" : "case.yaml", [contents]);
    else toast("There are no probes. Click the field to add one.");
  };
}

const chooser = byId<HTMLInputElement>("chooser");
byId("import").onclick = () => chooser.click();
chooser.onchange = async () => {
  for (const file of chooser.files ?? []) await playground.take(file);
  chooser.value = "";
};
document.ondragover = (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.addEventListener(
  "drop",
  (event) => {
    const [file] = event.dataTransfer?.files ?? [];
    document.body.classList.remove("dropping");
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    void playground.take(file, event);
  },
  { capture: true },
);

document.onkeydown = (event) => {
  const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
  const target = event.target as Element;
  if (event.defaultPrevented || altKey || target.closest(".editor, select")) return;
  if (ctrlKey || metaKey) return void (key.toLowerCase() === "z" && playground.editor.travel(!shiftKey));
  if (key === " " && target.closest("button")) return;
  const name = key === " " ? "Space" : key.toUpperCase();
  const button = [...document.querySelectorAll("button")].find((own) => own.ariaKeyShortcuts === name);
  if (key === "Escape") byId("tool-probe").dispatchEvent(new MouseEvent("click", { detail: 1 }));
  if (!button) return;
  event.preventDefault();
  if (button.id === "tool-probe") button.focus();
  button.click();
};

window.onhashchange = openAddress;
if (matchMedia("(prefers-reduced-motion: reduce)").matches) byId("pause").click();
void openAddress();
