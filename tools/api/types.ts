/** What the entry points export, as the compiler reads it: one line for each member. */
import { join } from "node:path";
import ts from "typescript";

type Named = ts.Declaration & { readonly name?: ts.Node };

const printer = ts.createPrinter({ removeComments: true });
const print = (node: ts.Node): string =>
  printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\s+/g, " ");
const has = (node: ts.Declaration, flag: ts.ModifierFlags): boolean =>
  (ts.getCombinedModifierFlags(node) & flag) !== 0;
const isHidden = (member: Named): boolean =>
  ts.isClassStaticBlockDeclaration(member) || has(member, ts.ModifierFlags.Private) ||
  !!member.name && ts.isPrivateIdentifier(member.name) ||
  ts.getJSDocTags(member).some(({ tagName }) => tagName.text === "internal");
const generics = (node: ts.DeclarationWithTypeParameterChildren): string =>
  node.typeParameters ? `<${node.typeParameters.map(print).join(", ")}>` : "";
const alternatives = (type: ts.TypeNode): ts.TypeNode[] =>
  ts.isUnionTypeNode(type) ? [...type.types] : [type];

class Listing {
  readonly lines: string[] = [];
  /** Every type that a signature names. One that is not exported still shapes the API. */
  readonly named: Set<ts.Symbol> = new Set();
  readonly #checker: ts.TypeChecker;

  constructor(checker: ts.TypeChecker) {
    this.#checker = checker;
  }

  resolve(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol;
  }

  add({ name, declarations = [] }: ts.Symbol, path: string): void {
    for (const node of declarations) {
      if (ts.isFunctionDeclaration(node)) {
        // An overloaded function's last signature is only its implementation's.
        if (!node.body || declarations.length === 1) this.#signature(path, node);
      } else if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) {
        this.lines.push(
          `${path}${generics(node)} is ${ts.isClassLike(node) ? "a class" : "an interface"}`,
        );
        for (const parent of node.heritageClauses?.flatMap(({ types }) => types) ?? []) {
          this.lines.push(`${path} extends ${this.#type(path, parent)}`);
        }
        this.#members(name === "MessageTypes" ? "message " : `${path}.`, node.members);
      } else if (ts.isTypeAliasDeclaration(node)) {
        const all = alternatives(node.type);
        for (const type of all) {
          const text = all.length > 1 ? `| ${this.#whole(type)}` : this.#type(path, type);
          this.lines.push(`${path}${generics(node)} = ${text}`);
        }
      } else if (ts.isVariableDeclaration(node)) {
        const cast = node.initializer && ts.isAsExpression(node.initializer) && node.initializer;
        this.lines.push(`${path}: ${this.#type(path, node.type ?? (cast ? cast.type : node))}`);
      }
    }
  }

  #members(prefix: string, members: readonly Named[]): void {
    for (const member of members.filter((member) => !isHidden(member))) {
      const name = member.name ? print(member.name) : "constructor";
      const optional = "questionToken" in member && member.questionToken ? "?" : "";
      const path = prefix + (has(member, ts.ModifierFlags.Static) ? `static ${name}` : name);
      if (ts.isSetAccessor(member)) this.lines.push(`${path} can be set`);
      else if (ts.isFunctionLike(member) && !ts.isGetAccessor(member)) {
        this.#signature(path + optional, member);
      } else {
        const { type = member } = member as ts.PropertyDeclaration;
        this.lines.push(`${path}${optional}: ${this.#type(path, type)}`);
        const isFixed = ts.isGetAccessor(member) || has(member, ts.ModifierFlags.Readonly);
        if (!isFixed && path.startsWith("airchain")) this.lines.push(`${path} can be set`);
      }
    }
  }

  #signature(path: string, node: ts.SignatureDeclaration): void {
    const parameters = node.parameters.map((parameter) => {
      const { name, dotDotDotToken, questionToken, initializer, type = parameter } = parameter;
      const word = ts.isIdentifier(name) ? name.text : "options";
      return `${dotDotDotToken ? "..." : ""}${word}${questionToken || initializer ? "?" : ""}: ${
        this.#type(`${path}(${word})`, type)
      }`;
    });
    const result = node.type ? `: ${this.#type(`${path}()`, node.type)}` : "";
    this.lines.push(`${path}${generics(node)}(${parameters.join(", ")})${result}`);
  }

  /** An object's fields get lines of their own, so that a new one changes no other line. */
  #type(path: string, node: ts.Node): string {
    if (ts.isTypeLiteralNode(node)) return this.#members(`${path}.`, node.members), "{…}";
    if (ts.isIntersectionTypeNode(node)) {
      return node.types.map((part) => this.#type(path, part)).join(" & ");
    }
    if (ts.isTypeNode(node)) return this.#whole(node, path);
    return this.#checker.typeToString(this.#checker.getTypeAtLocation(node));
  }

  #whole(type: ts.TypeNode, path = ""): string {
    let text = print(type);
    const visit = (node: ts.Node): void => {
      const found = ts.isIdentifier(node) && this.#checker.getSymbolAtLocation(node);
      const symbol = found && this.resolve(found);
      const declared = symbol ? symbol.declarations?.[0] : undefined;
      if (declared && ts.isTypeAliasDeclaration(declared) && ts.isTypeQueryNode(declared.type)) {
        this.#customOptions(path, declared);
        text = text.replace(new RegExp(`\\b${declared.name.text}\\b`, "g"), "its options");
      } else if (symbol && symbol.flags & (ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Interface)) {
        if (!declared?.getSourceFile().isDeclarationFile) this.named.add(symbol);
      }
      ts.forEachChild(node, visit);
    };
    visit(type);
    return text;
  }

  /** An element's declaration gives the type of every option but those that it parses itself. */
  #customOptions(path: string, table: ts.TypeAliasDeclaration): void {
    const checker = this.#checker;
    for (const option of checker.getTypeAtLocation(table).getProperties()) {
      const parse = checker.getTypeOfSymbol(option).getProperty("parse");
      const given = parse && checker.getTypeOfSymbol(parse).getCallSignatures()[0].parameters[0];
      if (!given) continue;
      const type = checker.typeToString(
        checker.getTypeOfSymbol(given),
        undefined,
        ts.TypeFormatFlags.NoTruncation,
      );
      this.lines.push(`${path}(options).${option.name}: ${type}`);
    }
  }
}

/** `entries` gives each entry point's file, by the name that users import it by. */
export function typeLines(root: string, entries: ReadonlyMap<string, string>): string[] {
  const program = ts.createProgram([...entries.values()].map((file) => join(root, file)), {
    strict: true,
    allowImportingTsExtensions: true,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    lib: ["lib.esnext.d.ts", "lib.webworker.d.ts"],
    types: [],
  });
  const checker = program.getTypeChecker();
  const listing = new Listing(checker);
  const homes = new Map<ts.Symbol, string>();
  for (const [entry, file] of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(root, file))!)!;
    for (const exported of checker.getExportsOfModule(module)) {
      const [symbol, path] = [listing.resolve(exported), `${entry} ${exported.name}`];
      if (homes.has(symbol)) listing.lines.push(`${path} is ${homes.get(symbol)}`);
      else listing.add(symbol, path), homes.set(symbol, path);
    }
  }
  for (const symbol of listing.named) {
    if (!homes.has(symbol)) listing.add(symbol, `unexported ${symbol.name}`);
  }
  return listing.lines;
}
