import { svgElement } from "./document.js";
import { glyph, glyphStyle, hatching, type Look } from "./palette.js";
import { BOLD_WIDTH, shorten, textWidth, wrap } from "./wording.js";

const PADDING = 12;

/** Text and legend entries flowing down from the top of a group, drawn as SVG so that they travel with the image. */
export class TextBlock {
  readonly element: SVGElement;
  height = 0;

  constructor(
    private readonly document: Document,
    private readonly width: number,
    label: string,
  ) {
    this.element = svgElement(document, "g", { "aria-label": label, "text-anchor": "start" });
  }

  paragraph(text: string, fontSize: number, style: Record<string, string | number> = {}): void {
    const bold = "font-weight" in style ? BOLD_WIDTH : 1;
    for (const line of wrap(text, this.width - 2 * PADDING, fontSize * bold)) {
      this.height += fontSize + 5;
      this.text(line, { x: PADDING, y: this.height, "font-size": fontSize, ...style });
    }
  }

  legend(looks: readonly Look[]): void {
    let x = Infinity;
    if (looks.length > 0) this.height += 4;
    for (const look of looks) {
      const label = shorten(look.label, this.width - 2 * PADDING - 20, 11);
      const width = 20 + textWidth(label, 11);
      if (x + width > this.width - PADDING) [x, this.height] = [PADDING, this.height + 17];
      this.element.append(svgElement(this.document, "path", swatch(look, x + 8, this.height - 4)));
      this.text(label, { x: x + 20, y: this.height, "font-size": 11 });
      x += Math.ceil(width) + 12;
    }
  }

  private text(content: string, attributes: Record<string, string | number>): void {
    this.element.appendChild(svgElement(this.document, "text", attributes)).textContent = content;
  }
}

function swatch(look: Look, x: number, y: number): Record<string, string | number> {
  if (look.shape === "box") return { d: `M${x - 6},${y - 5}h12v10h-12z`, fill: look.color };
  if (look.shape === "rising hatch" || look.shape === "falling hatch") {
    const d = `M${x - 6},${y - 5}h12v10h-12z${hatching(look, x - 6, y - 5, 12, 10, 5)}`;
    return { d, fill: "none", stroke: look.color, "stroke-width": 0.8 };
  }
  const line = { d: `M${x - 8},${y}h16`, stroke: look.color, "stroke-width": 2 };
  if (look.shape === "line") return line;
  if (look.shape === "dashes") return { ...line, "stroke-dasharray": "4 2" };
  return { d: `M${x},${y}${glyph(look)}`, ...glyphStyle(look, 6) };
}
