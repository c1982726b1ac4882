import {
  createDefaultCoreModule, createDefaultSharedCoreModule, EmptyFileSystem, inject,
  type LangiumCoreServices, type Module, type PartialLangiumCoreServices,
} from 'langium';
import type { Expression, Model } from './generated/ast.js';
import { PetriGeneratedModule, PetriGeneratedSharedModule } from './generated/module.js';
import { PetriLexer, PetriTokenBuilder, PetriValueConverter, type Scan } from './syntax/lexer.js';
import { createPetriParser } from './syntax/parser.js';

const petriModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
  parser: {
    TokenBuilder: () => new PetriTokenBuilder(),
    Lexer: (services) => new PetriLexer(services),
    ValueConverter: () => new PetriValueConverter(),
    ParserConfig: () => ({ maxLookahead: 2, recoveryEnabled: false }),
    LangiumParser: createPetriParser,
  },
};

let built: LangiumCoreServices | undefined;

/** Building the parser takes a moment, so it waits until there is text to read. */
function services(): LangiumCoreServices {
  return built ??= inject(
    createDefaultCoreModule({ shared: inject(createDefaultSharedCoreModule(EmptyFileSystem), PetriGeneratedSharedModule) }),
    PetriGeneratedModule,
    petriModule,
  );
}

export function scan(text: string): Scan {
  return (services().parser.Lexer as PetriLexer).scan(text);
}

/** Always gives a tree. `syntaxOf` has its errors. */
export function parseModel(text: string): Model {
  return services().parser.LangiumParser.parse<Model>(text).value;
}

export function parseExpression(text: string): Expression {
  return services().parser.LangiumParser.parse<Expression>(text, { rule: 'Expression' }).value;
}
