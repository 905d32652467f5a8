import doubleSlit from "../scenes/double-slit.yaml";
import drumModes from "../scenes/drum-modes.yaml";
import glassLens from "../scenes/glass-lens.yaml";
import hillsideEcho from "../scenes/hillside-echo.yaml";
import scattering from "../scenes/scattering.yaml";
import whisperingGallery from "../scenes/whispering-gallery.yaml";
import { byId, html, svg } from "./dom.js";

interface Exhibit {
  readonly title: string;
  readonly text: string;
  /** Paths in a box of 56 by 36: the bodies, the crests and the troughs. */
  readonly sketch: readonly string[];
}

export const exhibits: readonly Exhibit[] = [
  {
    title: "Scattering",
    text: scattering,
    sketch: ["M27 18a6 6 0 1 0 12 0a6 6 0 1 0-12 0", "M8 5v26M26 9a11 11 0 0 0 0 18", "M14 5v26M44 8a15 15 0 0 1 0 20"],
  },
  {
    title: "Double slit",
    text: doubleSlit,
    sketch: [
      "M18 2h3v9h-3zM18 15h3v6h-3zM18 25h3v9h-3z",
      "M11 8a18 18 0 0 1 0 20M31 4a13 13 0 0 1 0 18M31 14a13 13 0 0 1 0 18",
      "M41 3a22 22 0 0 1 0 20M41 13a22 22 0 0 1 0 20",
    ],
  },
  {
    title: "Whispering gallery",
    text: whisperingGallery,
    sketch: [
      "M12 18a16 16 0 1 0 32 0a16 16 0 1 0-32 0M14 18a14 14 0 1 1 28 0a14 14 0 1 1-28 0",
      "M24 8a20 20 0 0 1 0 20",
      "M31 8a24 24 0 0 1 0 20",
    ],
  },
  {
    title: "Glass lens",
    text: glassLens,
    sketch: ["M24 4c7 8 7 20 0 28c-7-8-7-20 0-28", "M7 6v24M38 9a14 14 0 0 0 0 18", "M13 6v24M44 13a8 8 0 0 0 0 10"],
  },
  {
    title: "Drum modes",
    text: drumModes,
    sketch: [
      "M5 18a23 16 0 1 0 46 0a23 16 0 1 0-46 0M7 18a21 14 0 1 1 42 0a21 14 0 1 1-42 0",
      "M13 18a6 7 0 1 0 12 0a6 7 0 1 0-12 0",
      "M31 18a6 7 0 1 0 12 0a6 7 0 1 0-12 0",
    ],
  },
  {
    title: "Hillside echo",
    text: hillsideEcho,
    sketch: [
      "M3 13c14 4 20 0 27-6s14-1 23 0v2c-9-1-15-6-22 0s-14 10-28 6z",
      "M19 26a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
      "M33 15a14 14 0 0 1 3 17M12 20a14 14 0 0 0 0 12",
    ],
  },
];

/** Fills the gallery. The result marks the exhibit that a text comes from, if any. */
export function createGallery(onChoice: (text: string) => void): (text: string) => void {
  const buttons = exhibits.map(({ title, text, sketch }, place) => {
    const paths = ["solid", "crest", "trough"].map((name, which) => svg("path", { d: sketch[which], class: name }));
    const picture = svg("svg", { viewBox: "0 0 56 36", "aria-hidden": "true" }, ...paths);
    const button = html(
      "button",
      { "aria-keyshortcuts": place + 1, title: `${title} (${place + 1})` },
      picture,
      html("span", {}, title),
    );
    button.onclick = () => onChoice(text);
    return button;
  });
  byId("gallery").append(...buttons);
  const headingOf = (text: string): string => text.split("\n", 1)[0];
  return (text) =>
    buttons.forEach((button, place) =>
      button.setAttribute("aria-pressed", String(headingOf(exhibits[place].text) === headingOf(text))),
    );
}
