/** Never rounds some to none, or most to all. */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share < 1 - 1e-9 && share > 0.999) return ">99.9%";
  return `${Number((share * 100).toFixed(1))}%`;
}

/** How much wider bold text is. */
export const BOLD_WIDTH = 1.12;

/** There are no font metrics under Node, so this errs on the wide side of common system fonts. */
export function textWidth(text: string, fontSize: number): number {
  let ems = 0;
  for (const character of text) {
    if (character >= "\u2e80") ems += 1.1;
    else if (/[mwMW@%]/.test(character)) ems += 0.98;
    else if (/[ijlft.,:;'|!() ]/.test(character)) ems += 0.36;
    else ems += /[A-Z]/.test(character) ? 0.74 : 0.64;
  }
  return ems * fontSize;
}

export function shorten(text: string, width: number, fontSize: number): string {
  if (textWidth(text, fontSize) <= width) return text;
  let kept = "";
  let used = textWidth("…", fontSize);
  for (const letter of text) {
    used += textWidth(letter, fontSize);
    if (used > width) break;
    kept += letter;
  }
  return `${kept}…`;
}

/** A word that is wider than a line is broken between its characters. */
export function wrap(text: string, width: number, fontSize: number): string[] {
  const lines: string[] = [];
  let line = "";
  for (const word of text.trim().split(/\s+/)) {
    const pieces = textWidth(word, fontSize) > width ? Array.from(word) : [word];
    for (const [index, piece] of pieces.entries()) {
      const longer = line === "" || index > 0 ? line + piece : `${line} ${piece}`;
      if (line !== "" && textWidth(longer, fontSize) > width) {
        lines.push(line);
        line = piece;
      } else line = longer;
    }
  }
  return line === "" ? lines : [...lines, line];
}

/** Replaces the characters XML forbids, any one of which would make the whole image unreadable. */
export function xmlSafe(text: string): string {
  return text.replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd");
}
