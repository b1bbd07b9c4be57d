// Compiles a file as it is, and again with the adapter taken out, and compares the two.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { compile } from "./typecheck.js";

function* nodesOf(node) {
  yield node;
  for (const child of node.getChildren()) yield* nodesOf(child);
}

/** The parts of the text that put an adapter in. Its calls are those that start with `rules`. */
function cuts(call) {
  const [rules, target] = call.arguments;
  const { parent } = call;
  if (rules?.getText() !== "rules") return [];
  const around = (kept, whole) => [
    [whole.getStart(), kept.getStart()],
    [kept.end, whole.end],
  ];
  if (target) return around(target, call);
  // Middleware goes with its `.use()`, or with the comma after it.
  const next = parent.arguments?.find((argument) => argument.pos > call.pos);
  const elements = parent.elements?.find((element) => element.pos > call.pos);
  if (next ?? elements) return [[call.getStart(), (next ?? elements).pos]];
  return around(parent.expression.expression, parent);
}

/** The text without the adapter. All else stays at its offset, and no line starts anew. */
function withoutAdapter(text) {
  const file = ts.createSourceFile("twin.ts", text, ts.ScriptTarget.Latest, true);
  const letters = text.split("");
  for (const [start, end] of [...nodesOf(file)].filter(ts.isCallExpression).flatMap(cuts)) {
    letters.fill(" ", start, end);
  }
  return letters.join("");
}

/** The compiler's errors in either form, and each name whose type the adapter has made worse. */
export function twinFaults(project, setup, file, options) {
  const plainName = file.replace(/\.ts$/, ".plain.ts");
  const text = readFileSync(join(project, file), "utf8");
  const virtual = { [plainName]: withoutAdapter(text) };
  if (virtual[plainName] === text) throw new Error(`${file} has no adapter to take out.`);
  const { program, errors } = compile(project, setup, [file], { ...options, virtual });
  const checker = program.getTypeChecker();
  const [wrapped, plain] = [file, plainName].map((name) =>
    [...nodesOf(program.getSourceFile(join(project, name)))].filter(ts.isIdentifier),
  );
  const twins = new Map(wrapped.map((node) => [node.getStart(), node]));
  const isVoidOfChecks = ({ flags }) => flags & (ts.TypeFlags.Any | ts.TypeFlags.Never);

  const faults = plain.flatMap((node) => {
    const twin = twins.get(node.getStart());
    const [before, after] = [node, twin].map((each) => checker.getTypeAtLocation(each));
    const [was, is] = [before, after].map((type) => checker.typeToString(type));
    if (was === is || isVoidOfChecks(before)) return [];
    // A parameter may have a type of ours, if that fits wherever its own did.
    const fits = !ts.isParameter(node.parent) || checker.isTypeAssignableTo(after, before);
    if (fits && !isVoidOfChecks(after)) return [];
    const { line } = twin.getSourceFile().getLineAndCharacterOfPosition(twin.getStart());
    return [`${file}(${line + 1}): ${node.text} was ${was}, and is ${is}\n`];
  });
  return errors + faults.join("");
}
