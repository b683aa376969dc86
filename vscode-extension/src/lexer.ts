// Just enough of Haskell's lexical syntax to colour it.

export const TOKEN_KINDS = ["comment", "string", "number", "keyword", "type", "variable"] as const;

export interface Token {
  kind: (typeof TOKEN_KINDS)[number];
  start: number;
  end: number;
}

const KEYWORDS = new Set(
  (
    "case class data deriving do else foreign if import in infix infixl infixr instance let " +
    "module newtype of qualified then type where"
  ).split(" "),
);
const ANNOTATION_KEYWORDS = new Set(["old", "distinct", "Ok", "Any"]);
const ANNOTATION =
  /^(?<opening>\{-#?\s*)(?:STM\s+(?:invariant|contract|assume|(?<prose>ignore))|CONTRACT)(?![\w'])/;
const LEXEME = [
  /(?<block>\{-)/u,
  /(?<comment>--+(?![-!#$%&*+./<=>?@\\^|~:]).*)/u,
  /(?<string>"(?:[^"\\\n]|\\\s+\\|\\.)*"|'(?:[^'\\\n]|\\.\w*)')/u,
  /(?<number>\d\w*(?:\.\d+)?)/u,
  /(?<word>[\p{L}_][\p{L}\p{N}_']*)/u,
  /[-!#$%&*+./<=>?@\\^|~:]+/u,
]
  .map((pattern) => pattern.source)
  .join("|");

export function tokenize(text: string, from = 0, inAnnotation = false): Token[] {
  const tokens: Token[] = [];
  const lexeme = new RegExp(LEXEME, "gu");
  lexeme.lastIndex = from;
  for (let match = lexeme.exec(text); match !== null; match = lexeme.exec(text)) {
    const { block, word, ...literals } = match.groups ?? {};
    if (block) {
      lexeme.lastIndex = endOfComment(text, match.index);
      tokens.push(...commentTokens(text, match.index, lexeme.lastIndex, inAnnotation));
      continue;
    }
    const kind = word ? kindOfWord(word, inAnnotation) : TOKEN_KINDS.find((each) => literals[each]);
    if (kind !== undefined) {
      tokens.push({ kind, start: match.index, end: lexeme.lastIndex });
    }
  }
  return tokens;
}

function kindOfWord(word: string, inAnnotation: boolean): Token["kind"] | undefined {
  if (KEYWORDS.has(word) || (inAnnotation && ANNOTATION_KEYWORDS.has(word))) {
    return "keyword";
  }
  return /^\p{Lu}/u.test(word) ? "type" : inAnnotation ? "variable" : undefined;
}

function commentTokens(text: string, start: number, end: number, isNested: boolean): Token[] {
  const comment = text.slice(start, end);
  const head = isNested ? null : ANNOTATION.exec(comment);
  if (head === null) {
    return [{ kind: "comment", start, end }];
  }
  const keyword = start + (head.groups?.opening?.length ?? 0);
  const body = start + head[0].length;
  const closing = head.groups?.prose ? body : end - (/#?-\}$/.exec(comment)?.[0].length ?? 0);
  return [
    { kind: "comment", start, end: keyword },
    { kind: "keyword", start: keyword, end: body },
    ...tokenize(text.slice(0, closing), body, true),
    { kind: "comment", start: closing, end },
  ];
}

function endOfComment(text: string, start: number): number {
  const bracket = /\{-|-\}/g;
  bracket.lastIndex = start;
  let depth = 0;
  for (let match = bracket.exec(text); match !== null; match = bracket.exec(text)) {
    depth += match[0] === "{-" ? 1 : -1;
    if (depth === 0) {
      return bracket.lastIndex;
    }
  }
  return text.length;
}
