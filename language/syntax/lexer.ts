import { Lexer as ChevrotainLexer, type IToken, type TokenType } from 'chevrotain';
import {
  DefaultLexer,
  DefaultTokenBuilder,
  DefaultValueConverter,
  type CstNode,
  type GrammarAST,
  type LexerResult,
  type ValueType,
} from 'langium';
import { reservedWords, unquoteName } from '../../engine/net/names.js';
import type { Problem } from '../../engine/net/problem.js';
import { strayCharacters, unclosed } from '../diagnostics/syntax.js';
import { awaitsOperand, declarationWords, kindOf, transitionClauseWords } from './words.js';

const isWord = (text: string): boolean => /^[a-z]+$/.test(text);

/** Every word is first read as a name. `PetriLexer` then turns some into keywords. */
export class PetriTokenBuilder extends DefaultTokenBuilder {
  override buildTokens(...parameters: Parameters<DefaultTokenBuilder['buildTokens']>): TokenType[] {
    const types = super.buildTokens(...parameters) as TokenType[];
    // Terminals go first: they are the most frequent, and a comment must win over the sign `/`.
    const isTerminal = ({ name }: TokenType): boolean => /^[A-Z]/.test(name);
    return [...types.filter(isTerminal), ...types.filter((type) => !isTerminal(type))];
  }

  protected override buildKeywordToken({ value }: GrammarAST.Keyword): TokenType {
    return { name: value, PATTERN: isWord(value) ? ChevrotainLexer.NA : value };
  }
}

export interface Scan {
  readonly tokens: readonly IToken[];
  readonly comments: readonly IToken[];
  readonly problems: readonly Problem[];
}

const operandStarts: ReadonlySet<string> = new Set(['not', 'always', 'never', 'possibly', 'eventually', 'true', 'false']);

/**
 * A word that is not reserved is a name where a name or value must come, and a keyword elsewhere: in `a -> read read read`
 * only the middle one is a keyword. That needs no parser, so the formatter and completion can rely on it in broken text.
 */
export class PetriLexer extends DefaultLexer {
  /** The scan behind the latest `tokenize`, for the parser to collect. */
  latest?: Scan;

  scan(text: string): Scan {
    const { tokens, hidden: comments, errors } = super.tokenize(text);
    const problems = errors.map((error) => strayCharacters(text, error));
    tokens.forEach((token, index) => {
      const keyword = this.keywordFor(token);
      if (keyword && (reservedWords.has(token.image) || !awaitsOperand(tokens[index - 1]) || this.startsAfresh(tokens, index))) {
        token.tokenType = keyword;
        token.tokenTypeIdx = keyword.tokenTypeIdx ?? 0;
      }
      const problem = unclosed(token);
      if (problem) problems.push(problem);
    });
    const open = comments.length > 0 ? unclosed(comments[comments.length - 1]) : undefined;
    return { tokens, comments, problems: open ? [...problems, open] : problems };
  }

  /** Comments stay out of the syntax tree: Langium takes quadratic time to put them there. */
  override tokenize(text: string): LexerResult {
    this.latest = this.scan(text);
    return { tokens: [...this.latest.tokens], hidden: [], errors: [] };
  }

  private keywordFor({ image }: IToken): TokenType | undefined {
    return isWord(image) && Object.hasOwn(this.definition, image) ? this.definition[image] : undefined;
  }

  /** A line such as `check always …` after an unfinished one. As a name, the word could not be followed by an operand. */
  private startsAfresh(tokens: readonly IToken[], index: number): boolean {
    const { image, startLine } = tokens[index];
    const next = tokens.at(index + 1);
    if (!next || startLine === tokens[index - 1].endLine || !(declarationWords.has(image) || transitionClauseWords.has(image)))
      return false;
    return kindOf(next) === 'NUMBER' || operandStarts.has(next.image) || (kindOf(next) === 'ID' && !this.keywordFor(next));
  }
}

export class PetriValueConverter extends DefaultValueConverter {
  protected override runConverter(rule: GrammarAST.AbstractRule, input: string, node: CstNode): ValueType {
    return rule.name === 'ID' ? unquoteName(input) : super.runConverter(rule, input, node);
  }
}
