// What the server adds to LSP.
import {
  NotificationType,
  type Range,
  RequestType,
  type TextDocumentPositionParams,
} from "vscode-languageclient/node";

export const VERDICTS_WORST_FIRST = ["violated", "unknown", "ignored", "proved"] as const;
export type Verdict = (typeof VERDICTS_WORST_FIRST)[number];

export interface Check {
  range: Range;
  kind: string;
  verdict: Verdict;
}

export interface Status {
  uri: string;
  version: number | null;
  stale: boolean;
  counts: Record<Verdict, number>;
  checks: Check[];
}

export interface Stages {
  title: string;
  text: string;
}

export const STATUS = new NotificationType<Status>("stmcheck/status");
export const STAGES = new RequestType<TextDocumentPositionParams, Stages | null, void>(
  "stmcheck/stages",
);

export const LANGUAGES = ["haskell", "literate haskell"];
export const DOCUMENTS = LANGUAGES.flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);
