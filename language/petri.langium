// Most keywords are also valid names. The lexer (syntax/lexer.ts) tells the two apart by position, so this grammar need not.
grammar Petri

entry Model:
    declarations+=Declaration*;

Declaration:
    NetName | Constant | Let | Places | Transition | Prefer | Final | Check;

type Named = Constant | Let | Place | Transition;

NetName:
    'net' name=ID;

Constant:
    'const' name=ID '=' value=Expression;

Let:
    'let' name=ID '=' value=Expression;

Places:
    'place' places+=Place (',' places+=Place)*;

Place:
    name=ID (':' type=ID)? clauses+=PlaceClause*;

PlaceClause:
    {infer Initial} '=' value=Expression
    | {infer Capacity} 'capacity' value=Expression
    | {infer Quantum} 'quantum' value=Expression
    | Id;

Transition:
    'transition' name=ID ':' inputs+=Side ('|' inputs+=Side)* '->' outputs+=Side ('|' outputs+=Side)* clauses+=Clause*;

Side:
    empty?='none' | terms+=Term ('+' terms+=Term)*;

Term:
    all?='all'? (factors+=Factor '*')* place=[Named:ID];

Factor infers Expression:
    NumberLiteral | NameUse | Parenthesized;

Clause:
    {infer Read} 'read' terms+=Term (',' terms+=Term)*
    | {infer Inhibit} 'inhibit' terms+=Term (',' terms+=Term)*
    | {infer Reset} 'reset' terms+=Term (',' terms+=Term)*
    | {infer Assignments} 'set' assignments+=Assignment (',' assignments+=Assignment)*
    | {infer When} 'when' value=Expression
    | {infer Priority} 'priority' value=Expression
    | {infer After} 'after' open?='>'? value=Expression
    | {infer Deadline} 'deadline' open?='<'? value=Expression
    | {infer Delay} 'delay' value=Expression
    | {infer Duration} 'duration' value=Expression
    | {infer RateClause} 'rate' value=Expression
    | {infer Immediate} 'immediate'
    | {infer Weight} 'weight' value=Expression
    | {infer Label} 'label' (text=STRING | silent?='none')
    | Id;

Id:
    'id' text=STRING;

Assignment:
    place=[Named:ID] '=' value=Expression;

Prefer:
    'prefer' winner=[Named:ID] 'over' loser=[Named:ID];

Final:
    'final' value=Expression;

Check:
    'check' (name=ID ':')? value=Expression;

// Chains of one precedence are flat lists, so that long sums make no deep trees.
Expression:
    Conjunction ({infer Or.operands+=current} ('or' operands+=Conjunction)+)?;

Conjunction infers Expression:
    Negation ({infer And.operands+=current} ('and' operands+=Negation)+)?;

Negation infers Expression:
    {infer Not} 'not' operand=Negation | Relation;

Relation infers Expression:
    Sum ({infer Comparison.operands+=current} (operators+=('==' | '!=' | '<' | '<=' | '>' | '>=') operands+=Sum)+)?;

Sum infers Expression:
    Product ({infer Arithmetic.operands+=current} (operators+=('+' | '-') operands+=Product)+)?;

Product infers Expression:
    Signed ({infer Arithmetic.operands+=current} (operators+=('*' | '/' | '%') operands+=Signed)+)?;

Signed infers Expression:
    {infer Minus} '-' operand=Signed | Power;

Power infers Expression:
    Primary ({infer Arithmetic.operands+=current} operators+='^' operands+=Signed)?;

Primary infers Expression:
    {infer Call} callee=ID '(' (operands+=Expression (',' operands+=Expression)*)? ')'
    | NameUse
    | NumberLiteral
    | Parenthesized
    | {infer BooleanLiteral} (value?='true' | 'false')
    | {infer NoTokens} 'none'
    | {infer Conditional} 'if' condition=Expression 'then' whenTrue=Expression 'else' whenFalse=Expression
    | {infer Temporal} operator=('always' | 'never' | 'possibly' | 'eventually') operand=Expression;

NameUse:
    target=[Named:ID];

NumberLiteral:
    text=NUMBER;

Parenthesized:
    '(' operand=Expression ')';

// The closing marks are optional here, so that the lexer can say which one is missing.
hidden terminal WS: /\s+/;
terminal ID: /[\p{L}_][\p{L}\p{M}\p{Nd}_]*|`(?:[^`\\\r\n]|\\[^\r\n])*`?/u;
terminal NUMBER returns string: /\d(?:_?\d)*(?:\.\d(?:_?\d)*)?(?:[eE][+\-]?\d+)?(?:(?:ms|min|s|h|d)(?![A-Za-z0-9_\u00aa-\u1fff\u3040-\ud7ff]))?/;
terminal STRING: /"(?:[^"\\\r\n]|\\[^\r\n])*"?/;
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?(?:\*\/|(?![\s\S]))/;
hidden terminal LINE_COMMENT: /\/\/[^\n\r]*/;
