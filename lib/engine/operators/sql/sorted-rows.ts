/** The positions of the rows that sort equal to one, or where it would go. `order` compares a row with that one. */
export function peersIn<Item>(rows: readonly Item[], order: (row: Item) => number): { from: number; until: number } {
  return { from: firstWhere(rows, (row) => order(row) >= 0), until: firstWhere(rows, (row) => order(row) > 0) };
}

function firstWhere<Item>(rows: readonly Item[], isReached: (row: Item) => boolean): number {
  let low = 0;
  for (let high = rows.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (isReached(rows[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
