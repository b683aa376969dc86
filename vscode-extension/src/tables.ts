const HEADING_ROW = /^\|.*\|(?=\n\|[-:| ]+\|$)/gm;

/** VS Code's hover puts no space between columns, so that a table's headings run together. */
export function padTables(markdown: string): string {
  return markdown.replace(HEADING_ROW, (row) => row.replaceAll(" | ", "&emsp; | "));
}
