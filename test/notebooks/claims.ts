/** Each article's notebook, how many claims it checks, and those that its text says do not hold. */
export const ARTICLES = {
  "advent-7-source-watermark.ipynb": { count: 12, failing: ["Late records are above the watermark"] },
  "advent-8-current-watermark.ipynb": {
    count: 8,
    failing: ["On a backlog it is at least 22 s", "A drift of 60 s caps the lag at 70 s"],
  },
  "cookbook-watermarks.ipynb": { count: 6, failing: [] },
  "late-data-side-output.ipynb": { count: 7, failing: [] },
  "watermark-debugging.ipynb": { count: 10, failing: [] },
};

/** Reads the table of a notebook's claims. */
export function verdictOf(notebook) {
  const cell = notebook.cells.find(({ id }) => id === "claims");
  const text = [cell.outputs.at(-1).data["text/plain"]].flat().join("");
  const rows = [...text.matchAll(/^(.+?) {2}.* (true|false) *$/gm)];
  return { count: rows.length, failing: rows.filter((row) => row[2] === "false").map((row) => row[1]) };
}
