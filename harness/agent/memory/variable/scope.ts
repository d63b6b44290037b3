import type { Debugger, Runtime } from "node:inspector";
import type { Inspector } from "./inspector.js";

/** A variable that a paused function can see, or a field of its `this`. */
export interface Variable {
  /** An expression that gives it. */
  name: string;
  value: Runtime.RemoteObject;
  /** Resolves to whether the variable then holds the value: a frozen object's field does not. */
  assign(value: number | string): Promise<boolean>;
}

/** A script's own top level holds constants for the most part, which the compiler has copied elsewhere. */
const SCOPE_TYPES = ["local", "block", "catch", "closure"];

type Properties = Runtime.GetPropertiesReturnType & { privateProperties?: Runtime.PropertyDescriptor[] };

/** JSON has no NaN, no infinities and no negative zero. */
function literalOf(value: number | string): string {
  if (typeof value === "string") return JSON.stringify(value);
  return Object.is(value, -0) ? "-0" : String(value);
}

function argumentOf(value: number | string): Runtime.CallArgument {
  const isSpecial = typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0));
  return isSpecial ? { unserializableValue: literalOf(value) } : { value };
}

export async function variablesIn(inspector: Inspector, frame: Debugger.CallFrame): Promise<Variable[]> {
  const { callFrameId } = frame;
  const propertiesOf = ({ objectId }: Runtime.RemoteObject): Promise<Properties> =>
    objectId
      ? inspector.call("Runtime.getProperties", { objectId, ownProperties: true, nonIndexedPropertiesOnly: true })
      : Promise.resolve({ result: [] });
  const isTrue = async (expression: string): Promise<boolean> => {
    const options = { callFrameId, expression, silent: true };
    const { result } = await inspector.call<Debugger.EvaluateOnCallFrameReturnType>(
      "Debugger.evaluateOnCallFrame",
      options,
    );
    return result.value === true;
  };

  const scopes = frame.scopeChain.map((scope) =>
    SCOPE_TYPES.includes(scope.type) ? scope.object : { type: "undefined" },
  );
  const [own, ...ofScopes] = await Promise.all([frame.this, ...scopes].map(propertiesOf));
  const variables = new Map<string, Variable>();
  const hidden = new Set<string>();
  for (const [scopeNumber, { result }] of ofScopes.entries()) {
    for (const { name, value } of result.filter((property) => !hidden.has(property.name))) {
      hidden.add(name);
      const assign = async (next: number | string): Promise<boolean> => {
        const change = { callFrameId, scopeNumber, variableName: name, newValue: argumentOf(next) };
        await inspector.call("Debugger.setVariableValue", change).catch(() => {});
        return isTrue(`Object.is(${name}, ${literalOf(next)})`);
      };
      if (value) variables.set(name, { name, value, assign });
    }
  }
  const isGlobal = frame.this.className === "global";
  const fields = [
    ...own!.result.map(({ name, value }) => ({
      name: /^[\w$]+$/.test(name) ? `this.${name}` : `this[${JSON.stringify(name)}]`,
      value,
    })),
    ...(own!.privateProperties ?? []).map(({ name, value }) => ({ name: `this.${name}`, value })),
  ];
  for (const { name, value } of isGlobal ? [] : fields) {
    const assign = (next: number | string): Promise<boolean> =>
      isTrue(`${name} = ${literalOf(next)}, Object.is(${name}, ${literalOf(next)})`);
    if (value) variables.set(name, { name, value, assign });
  }
  return [...variables.values()];
}
